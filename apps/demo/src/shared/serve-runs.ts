// A worker's side of a run: each new one replaces the last.
import type { RunReply, RunRequest } from './messages.js';

export interface Running<Reply> {
  /** It aborts when the run is stopped or replaced. */
  signal: AbortSignal;
  send(reply: Reply | RunReply): void;
  /** Lets in any request that arrived during long work, and tells whether a later run has begun. */
  isReplaced(): Promise<boolean>;
}

let latest = { id: 0, controller: new AbortController() };

/** Answers a request that is about the latest run. */
export function answer<Reply extends object>(reply: Reply): void {
  postMessage({ ...reply, id: latest.id });
}

export function serveRun<Run, Reply extends object>(
  request: RunRequest<Run>,
  perform: (run: Run, running: Running<Reply>) => Promise<void>,
): void {
  latest.controller.abort();
  if (request.type === 'stop') return;
  const own = { id: request.id, controller: new AbortController() };
  latest = own;
  const { signal } = own.controller;
  function send(reply: Reply | RunReply): void {
    if (latest === own) answer(reply);
  }
  const isReplaced = (): Promise<boolean> => new Promise((resolve) => setTimeout(() => resolve(latest !== own)));
  perform(request.run, { signal, send, isReplaced }).catch((error: Error) =>
    send(error === signal.reason ? { type: 'stopped' } : { type: 'error', message: error.message }),
  );
}
