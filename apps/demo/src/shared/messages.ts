// What a page and its worker say to each other about any run.

export type RunRequest<Run> = { type: 'run'; id: number; run: Run } | { type: 'stop' };

export type RunReply =
  { type: 'progress'; fraction: number; objective?: number } | { type: 'stopped' } | { type: 'error'; message: string };

/** A reply names the run that it belongs to, as a later run may have replaced that one. */
export type Envelope<Reply> = Reply & { id: number };
