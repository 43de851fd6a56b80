// A page's side of a run: its worker, and the progress bar, Stop button and messages below the form.
import { byId, fill } from './dom.js';
import type { Envelope, RunReply, RunRequest } from './messages.js';

export interface RunListener<Reply> {
  /** What a run makes, such as "model". */
  noun: string;
  hasResult(): boolean;
  /** Called when a run begins or ends, for whatever reason. */
  onChange(isRunning: boolean): void;
  onReply(reply: Reply | RunReply): void;
}

export interface Runner<Run> {
  start(run: Run, status: string): void;
  /** Ends the run, if there is one, and ignores whatever else it sends. */
  cancel(status: string, error?: string): void;
  finish(status: string): void;
}

export function createRunner<Run, Reply extends { type: string }>(
  worker: Worker,
  { noun, hasResult, onChange, onReply }: RunListener<Reply>,
): Runner<Run> {
  const progress = byId<HTMLProgressElement>('progress');
  const stopButton = byId<HTMLButtonElement>('stop');
  const ask = (request: RunRequest<Run>): void => worker.postMessage(request);
  let runId = 0;

  function setRunning(isRunning: boolean, status: string, error = ''): void {
    // A disabled button would drop the keyboard's place.
    if (!isRunning && document.activeElement === stopButton) byId('start').focus();
    stopButton.disabled = !isRunning;
    progress.value = 0;
    byId('results').ariaBusy = String(isRunning);
    fill('status', status);
    fill('error', error);
    onChange(isRunning);
    if (error) byId('error').scrollIntoView({ block: 'nearest' });
  }

  worker.addEventListener('message', ({ data }: MessageEvent<Envelope<Reply | RunReply>>) => {
    if (data.id !== runId) return;
    const reply = data as RunReply;
    const kept = hasResult() ? `The last ${noun} is kept.` : '';
    if (reply.type === 'progress') progress.value = reply.fraction;
    if (reply.type === 'stopped') setRunning(false, `Stopped before the ${noun} was ready. ${kept}`);
    if (reply.type === 'error') setRunning(false, kept, reply.message);
    onReply(data);
  });
  worker.addEventListener('error', ({ message }) => {
    setRunning(false, '', `${message ?? 'The training code did not load.'} Reload the page.`);
  });
  stopButton.addEventListener('click', () => ask({ type: 'stop' }));

  return {
    start(run, status) {
      ask({ type: 'run', id: ++runId, run });
      setRunning(true, status);
    },
    cancel(status, error) {
      runId++;
      ask({ type: 'stop' });
      setRunning(false, status, error);
    },
    finish: (status) => setRunning(false, status),
  };
}
