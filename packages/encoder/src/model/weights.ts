import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError, quote } from '@mlrank/validate';
import type { TransformerSettings } from '@mlrank/validate/internal';
import type { Repository } from './repository.js';

type Precision = TransformerSettings['precision'];

const SUFFIXES: Record<Precision, string> = { fp32: '', fp16: '_fp16', q8: '_quantized', q4: '_q4' };
const SMALL_FILES = ['config.json', 'tokenizer.json', 'tokenizer_config.json'];

export interface Weights {
  /** The graph is in `onnx`, or at the top, where `optimum-cli` puts it. */
  subfolder: string;
  /** Every file that decides a vector. */
  files: string[];
}

async function findGraph(repository: Repository, precision: Precision): Promise<[subfolder: string, file: string]> {
  const graph = `model${SUFFIXES[precision]}.onnx`;
  if (await repository.fetch(`onnx/${graph}`)) return ['onnx', `onnx/${graph}`];
  if (await repository.fetch(graph)) return ['', graph];
  const { name } = repository;
  throw new InputError(
    `The encoder ${quote(name)} has no ONNX weights in ${precision} (onnx/${graph}). ` +
      (precision === 'fp32'
        ? `Look on the Hub for a conversion, such as Xenova/${basename(name)} or onnx-community/${basename(name)}-ONNX, ` +
          'or make one with "optimum-cli export onnx" and name its folder.'
        : 'Choose another precision, such as fp32.'),
  );
}

/** Makes sure that all that the runtime will read is in the repository's folder. */
export async function fetchWeights(repository: Repository, precision: Precision): Promise<Weights> {
  for (const file of SMALL_FILES) {
    if (await repository.fetch(file)) continue;
    throw new InputError(
      `The encoder ${quote(repository.name)} has no ${file}. Name a text model with ${SMALL_FILES.join(', ')} ` +
        'and onnx/model.onnx, such as Xenova/all-MiniLM-L6-v2.',
    );
  }
  const [subfolder, graph] = await findGraph(repository, precision);
  const files = [...SMALL_FILES, graph];
  // A large graph keeps its numbers beside it, in model.onnx_data, model.onnx_data_1 and so on.
  for (let part = 0; ; part++) {
    const file = `${graph}_data${part === 0 ? '' : `_${part}`}`;
    if (!(await repository.fetch(file))) return { subfolder, files };
    files.push(file);
  }
}

/** Stands in for a commit: it changes when a folder's model is trained again. */
export async function digestOf({ folder }: Repository, { files }: Weights): Promise<string> {
  const hash = createHash('sha256');
  for (const file of files) for await (const chunk of createReadStream(join(folder, file))) hash.update(chunk);
  return hash.digest('hex');
}
