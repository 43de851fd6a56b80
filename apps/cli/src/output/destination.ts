import { checkOutputs } from '@mlrank/io/node';
import { InputError } from '@mlrank/validate';
import type { OutputFlags } from '../flags.js';
import type { Terminal } from '../terminal.js';

const OTHER_FORMAT = /\.(?:csv|tsv|mat|np[yz]|parquet|safetensors|pt|onnx|pkl|xlsx)$/i;

/** Refuses, before any work, an output that cannot be written or that is one of the inputs. */
export async function checkDestination({ output, json }: OutputFlags, inputs: readonly string[]): Promise<void> {
  if (output === '-' && json) throw new InputError('--json and -o - both need standard output. Name a file after -o.');
  if (output !== undefined) await checkOutputs([output], inputs);
}

/** Saves a model if there is an output, and returns the line that says what became of it. */
export async function saveModel(
  model: object,
  { output }: OutputFlags,
  terminal: Terminal,
  noun = 'model',
): Promise<string[]> {
  if (output === undefined) return [`The ${noun} was not saved. Add -o ${noun}.json to keep it.`];
  await terminal.write(`${JSON.stringify(model)}\n`, output);
  if (OTHER_FORMAT.test(output)) {
    terminal.warn([
      `${output} holds JSON, whatever its name says. For the arrays of a metric or an adapter as .mat, .npz, .npy or CSV, use mlrank export.`,
    ]);
  }
  return output === '-' ? [] : [`Saved the ${noun} as ${output}.`];
}
