import { euclidean } from '@mlrank/core';
import { project } from '@mlrank/report';
import { evaluateSample } from '@mlrank/report/internal';
import { answer, type Running, serveRun } from '../../shared/serve-runs.js';
import type { Reply, Request, Run } from '../messages.js';
import { loadSplit } from './data.js';
import { fit } from './fit.js';
import { type Comparison, hardestPoint, neighborhoodOf } from './neighbors.js';

let shown: Comparison | undefined;

async function perform(run: Run, { signal, send, isReplaced }: Running<Reply>): Promise<void> {
  const split = await loadSplit(run.source);
  signal.throwIfAborted();
  const data = { corpus: split.corpus, queries: split.queries };
  const nativeModel = euclidean(split.corpus);
  const native = project(nativeModel, data);
  send({ type: 'data', native });

  const model = await fit(split, run, signal, ({ fraction, objective }) =>
    send({ type: 'progress', fraction, objective }),
  );
  if (await isReplaced()) return;
  const comparison = { split, models: { native: nativeModel, learned: model }, points: native.points };
  const evaluation = evaluateSample(model, data);
  const outcome = {
    model: JSON.stringify(model),
    evaluation,
    projections: { native, learned: project(model, data) },
    warnings: [...split.warnings, ...model.warnings, ...evaluation.warnings],
    firstPoint: hardestPoint(comparison),
  };
  if (await isReplaced()) return;
  shown = comparison;
  send({ type: 'done', outcome });
}

addEventListener('message', ({ data: request }: MessageEvent<Request>) => {
  if (request.type !== 'neighbors') serveRun(request, perform);
  else if (shown) answer<Reply>({ type: 'neighbors', neighborhood: neighborhoodOf(shown, request.point) });
});
