import { euclidean } from '@mlrank/core';
import { project } from '@mlrank/report';
import { evaluateSample } from '@mlrank/report/internal';
import type { Envelope, Reply, Request, Run } from '../messages.js';
import { loadSplit } from './data.js';
import { fit } from './fit.js';
import { type Comparison, hardestPoint, neighborhoodOf } from './neighbors.js';

let latest = { id: 0, controller: new AbortController() };
let shown: Comparison | undefined;

function send(id: number, reply: Reply): void {
  if (id === latest.id) postMessage({ ...reply, id } satisfies Envelope);
}

async function perform(id: number, run: Run, signal: AbortSignal): Promise<void> {
  const split = await loadSplit(run.source);
  signal.throwIfAborted();
  const data = { corpus: split.corpus, queries: split.queries };
  const nativeModel = euclidean(split.corpus);
  const native = project(nativeModel, data);
  send(id, { type: 'data', native });

  const model = await fit(split, run, signal, ({ fraction, objective }) =>
    send(id, { type: 'progress', fraction, objective }),
  );
  if (id !== latest.id) return;
  const comparison = { split, models: { native: nativeModel, learned: model }, points: native.points };
  const evaluation = evaluateSample(model, data);
  // The page has its own words for a stop, and the library's name an option that the page lacks.
  const notes = model.warnings.filter((warning) => !warning.includes('stopped early'));
  const outcome = {
    model: JSON.stringify(model),
    evaluation,
    projections: { native, learned: project(model, data) },
    warnings: [...split.warnings, ...notes, ...evaluation.warnings],
    firstPoint: hardestPoint(comparison),
  };
  // A request that arrived during that work may have replaced this run.
  await new Promise((resolve) => setTimeout(resolve));
  if (id !== latest.id) return;
  shown = comparison;
  send(id, { type: 'done', outcome });
}

addEventListener('message', ({ data: request }: MessageEvent<Request>) => {
  if (request.type === 'neighbors') {
    if (shown) send(latest.id, { type: 'neighbors', neighborhood: neighborhoodOf(shown, request.point) });
    return;
  }
  latest.controller.abort();
  if (request.type === 'stop') return;
  const { id } = request;
  latest = { id, controller: new AbortController() };
  const { signal } = latest.controller;
  perform(id, request.run, signal).catch((error: Error) =>
    send(id, error === signal.reason ? { type: 'stopped' } : { type: 'error', message: error.message }),
  );
});
