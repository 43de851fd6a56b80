import { formatCount } from '@mlrank/report/internal';
import { byId, fill } from '../../shared/dom.js';
import { saveJson } from '../../shared/files.js';
import { createRunner } from '../../shared/runner.js';
import type { Outcome, Reply, Run } from '../messages.js';
import { markChoice, showChoices, showNoChoices, watchChoices } from './chooser.js';
import { isOwnData, readRun, watchControls } from './controls.js';
import { showLists } from './lists.js';
import { showScores } from './scores.js';

const worker = new Worker(new URL('../worker/main.ts', import.meta.url), { type: 'module' });
let outcome: Outcome | undefined;
/** The row of the query that the user chose. It outlasts a change of settings, which reorders the queries. */
let chosenRow: number | undefined;

const runner = createRunner<Run, Reply>(worker, {
  noun: 'adapter',
  hasResult: () => outcome !== undefined,
  onChange(isRunning) {
    byId('guide').hidden = !isOwnData() || isRunning || outcome !== undefined;
    if (!outcome) showNoChoices(isRunning ? 'Adapting on the training queries…' : 'Press Adapt to begin');
  },
  onReply(reply) {
    if (reply.type !== 'done') return;
    show(reply.outcome);
    runner.finish(`Adapted on ${formatCount(reply.outcome.trainingQueries)} judged queries.`);
  },
});

function showQuery(at: number): void {
  markChoice(at, outcome?.queries[at].text);
  showLists(outcome, outcome?.queries[at]);
  const isTypical = at === outcome?.typical && outcome.evaluation.comparison.byK[0].ndcg.better > 0;
  fill('rule', isTypical ? 'This one has the median gain of those that got better.' : '');
}

function show(next?: Outcome): void {
  outcome = next;
  byId('made-up').hidden = isOwnData();
  showScores(outcome);
  showChoices(outcome);
  const at = outcome?.queries.findIndex(({ row }) => row === chosenRow) ?? -1;
  showQuery(at >= 0 ? at : (outcome?.typical ?? 0));
}

function start(): void {
  const run = readRun();
  if (!Array.isArray(run)) runner.start(run, 'Adapting…');
  else runner.cancel(`Waiting for ${new Intl.ListFormat('en-GB').format(run.map((role) => `the ${role}`))}.`);
}

watchControls(
  () => {
    chosenRow = undefined;
    show();
    start();
  },
  (message) => runner.cancel('', message),
);
watchChoices((at) => {
  chosenRow = outcome?.queries[at].row;
  showQuery(at);
});
byId('controls').addEventListener('submit', (event) => {
  event.preventDefault();
  start();
});
byId('download').addEventListener('click', () => outcome && saveJson('adapter.json', outcome.adapter));
show();
start();
