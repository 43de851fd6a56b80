import { loadModel, type MetricModel } from '@mlrank/core/model';
import { formatCount } from '@mlrank/report/internal';
import { byId } from '../../shared/dom.js';
import { saveJson } from '../../shared/files.js';
import type { RunReply } from '../../shared/messages.js';
import { createRunner } from '../../shared/runner.js';
import type { Outcome, Reply, Request, Run } from '../messages.js';
import { readRun, watchControls } from './controls.js';
import { showObjective, showResults } from './results.js';
import { showScatter, watchKeys } from './scatter.js';
import type { State } from './state.js';

const worker = new Worker(new URL('../worker/main.ts', import.meta.url), { type: 'module' });
let state: State = {};
let isTuning = false;
let frame = 0;

const runner = createRunner<Run, Reply>(worker, {
  noun: 'model',
  hasResult: () => state.result !== undefined,
  onChange(isRunning) {
    if (!isRunning) state.running = undefined;
    showAll();
  },
  onReply: receive,
});

function select(point: number): void {
  if (!state.result) return;
  state.selected = point;
  worker.postMessage({ type: 'neighbors', point } satisfies Request);
}

function showAll(): void {
  showResults(state);
  showScatter(state, select);
}

function start(tunes: boolean): void {
  isTuning = tunes;
  const run = readRun(isTuning);
  state.running = { objectives: [], isNetwork: run.network };
  runner.start(run, isTuning ? 'Tuning by cross-validation…' : 'Training…');
}

function statusOf({ diagnostics: { status, passes }, settings, tuning }: MetricModel): string {
  const [one, many] = settings.network ? ['step', 'steps'] : ['pass', 'passes'];
  const effort = `${formatCount(passes)} ${passes === 1 ? one : many}`;
  if (status === 'stopped') return `Stopped after ${effort}.`;
  return isTuning && tuning
    ? `Tuned over ${tuning.candidates.length} candidates, listed below.`
    : `Trained in ${effort}.`;
}

function finish(outcome: Outcome): void {
  const model = loadModel(outcome.model);
  const result = { outcome, model, isTuned: isTuning };
  state = { native: outcome.projections.native, result, selected: state.selected };
  runner.finish(statusOf(model));
  select(state.selected ?? outcome.firstPoint);
}

function receive(reply: Reply | RunReply): void {
  switch (reply.type) {
    case 'data':
      state.native = reply.native;
      showScatter(state, select);
      break;
    case 'progress':
      if (reply.objective !== undefined) state.running?.objectives.push(reply.objective);
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(() => showObjective(state));
      break;
    case 'done':
      finish(reply.outcome);
      break;
    case 'neighbors':
      if (reply.neighborhood.chosen.point !== state.selected) break;
      state.neighborhood = reply.neighborhood;
      showScatter(state, select);
  }
}

watchControls(() => {
  state = {};
  start(false);
});
watchKeys(() => state, select);
byId('controls').addEventListener('submit', (event) => {
  event.preventDefault();
  start(false);
});
byId('tune').addEventListener('click', () => start(true));
byId('download').addEventListener('click', () => state.result && saveJson('model.json', state.result.outcome.model));
// Phones change the window's height as they scroll; only its width matters to the plots.
let drawnWidth = innerWidth;
addEventListener('resize', () => {
  if (innerWidth !== drawnWidth) showAll();
  drawnWidth = innerWidth;
});
start(false);
