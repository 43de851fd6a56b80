/**
 * Long work, written once for both the blocking and the asynchronous interface. It yields nothing where it
 * can pause, or a promise that it has to wait for.
 */
export type Task<T> = Generator<Promise<unknown> | undefined, T, unknown>;

/** Thrown into a task when its signal aborts. A task that catches it returns what it has so far. */
export class Interrupted extends Error {}

const SLICE_MILLISECONDS = 10;

export function* waitFor<T>(promise: Promise<T>): Task<T> {
  return (yield promise) as T;
}

export function runTask<T>(task: Task<T>): T {
  let step = task.next();
  while (!step.done) {
    step = step.value
      ? task.throw(new TypeError('This work waits for other machines: use the async form.'))
      : task.next();
  }
  return step.value;
}

function nextTurn(): Promise<void> {
  // Browsers have no setImmediate.
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(() => resolve()));
}

/** Settles as `promise` does, or as soon as the signal aborts. */
function untilAborted(promise: Promise<unknown>, signal?: AbortSignal): Promise<unknown> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) resolve(undefined);
    signal?.addEventListener('abort', resolve);
    promise.then(resolve, reject).finally(() => signal?.removeEventListener('abort', resolve));
  });
}

/** Runs a task in short slices. If it is aborted before it has a result, the promise rejects with the signal's reason. */
export async function runTaskAsync<T>(task: Task<T>, signal?: AbortSignal): Promise<T> {
  await nextTurn();
  signal?.throwIfAborted();
  try {
    let sliceStart = performance.now();
    let step = task.next();
    while (!step.done) {
      let outcome: { value?: unknown; error?: unknown } = {};
      if (step.value || performance.now() - sliceStart > SLICE_MILLISECONDS) {
        outcome = await untilAborted(step.value ?? nextTurn(), signal).then(
          (value) => ({ value }),
          (error) => ({ error }),
        );
        sliceStart = performance.now();
      }
      if (signal?.aborted) step = task.throw(new Interrupted());
      else step = 'error' in outcome ? task.throw(outcome.error) : task.next(outcome.value);
    }
    return step.value;
  } catch (error) {
    throw error instanceof Interrupted ? signal?.reason : error;
  }
}
