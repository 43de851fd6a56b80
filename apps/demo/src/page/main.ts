import { loadModel } from '@mlrank/core/model';
import { formatCount, SHARED_STYLE } from '@mlrank/report/internal';
import type { Envelope, Outcome, Reply, Request } from '../messages.js';
import { readRun, watchControls } from './controls.js';
import { byId, fill, html } from './dom.js';
import { showObjective, showResults } from './results.js';
import { showScatter, watchKeys } from './scatter.js';
import type { State } from './state.js';

const worker = new Worker(new URL('../worker/main.ts', import.meta.url), { type: 'module' });
const progress = byId<HTMLProgressElement>('progress');
const stopButton = byId<HTMLButtonElement>('stop');
let state: State = {};
let runId = 0;
let frame = 0;

const ask = (request: Request): void => worker.postMessage(request);

function select(point: number): void {
  if (!state.result) return;
  state.selected = point;
  ask({ type: 'neighbors', point });
}

function showAll(): void {
  showResults(state);
  showScatter(state, select);
}

function setRunning(isRunning: boolean, status: string, error = ''): void {
  state.running = isRunning ? [] : undefined;
  // A disabled button would drop the keyboard's place.
  if (!isRunning && document.activeElement === stopButton) byId('train').focus();
  stopButton.disabled = !isRunning;
  progress.value = 0;
  byId('results').ariaBusy = String(isRunning);
  fill('status', status);
  fill('error', error);
  showAll();
  if (error) byId('error').scrollIntoView({ block: 'nearest' });
}

function start(isTuning: boolean): void {
  ask({ type: 'run', id: ++runId, run: readRun(isTuning) });
  setRunning(true, isTuning ? 'Tuning by cross-validation…' : 'Training…');
}

function finish(outcome: Outcome): void {
  const model = loadModel(outcome.model);
  state = { native: outcome.projections.native, result: { outcome, model }, selected: state.selected };
  const { status, passes } = model.diagnostics;
  const effort = `${formatCount(passes)} ${passes === 1 ? 'pass' : 'passes'}`;
  const finished = model.tuning
    ? `Tuned over ${model.tuning.candidates.length} candidates, listed below.`
    : `Trained in ${effort}.`;
  setRunning(false, status === 'stopped' ? `Stopped after ${effort}. This is the best model so far.` : finished);
  select(state.selected ?? outcome.firstPoint);
}

function receive(reply: Reply): void {
  switch (reply.type) {
    case 'data':
      state.native = reply.native;
      showScatter(state, select);
      break;
    case 'progress':
      progress.value = reply.fraction;
      if (reply.objective !== undefined) state.running?.push(reply.objective);
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(() => showObjective(state));
      break;
    case 'done':
      finish(reply.outcome);
      break;
    case 'stopped':
      setRunning(false, `Stopped before there was a model.${state.result ? ' The last one is kept.' : ''}`);
      break;
    case 'error':
      setRunning(false, state.result ? 'The last model is kept.' : '', reply.message);
      break;
    case 'neighbors':
      if (reply.neighborhood.chosen.point !== state.selected) break;
      state.neighborhood = reply.neighborhood;
      showScatter(state, select);
  }
}

function download(): void {
  if (!state.result) return;
  const href = URL.createObjectURL(new Blob([state.result.outcome.model], { type: 'application/json' }));
  html('a', { href, download: 'model.json' }).click();
  URL.revokeObjectURL(href);
}

document.head.prepend(html('style', {}, SHARED_STYLE));
worker.addEventListener('message', ({ data }: MessageEvent<Envelope>) => data.id === runId && receive(data));
worker.addEventListener('error', ({ message }) => {
  setRunning(false, '', `${message ?? 'The training code did not load.'} Reload the page.`);
});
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
stopButton.addEventListener('click', () => ask({ type: 'stop' }));
byId('download').addEventListener('click', download);
// Phones change the window's height as they scroll; only its width matters to the plots.
let drawnWidth = innerWidth;
addEventListener('resize', () => {
  if (innerWidth !== drawnWidth) showAll();
  drawnWidth = innerWidth;
});
start(false);
