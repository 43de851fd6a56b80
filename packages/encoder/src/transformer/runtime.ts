import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { InputError } from '@mlrank/validate';

interface Tensor {
  type: string;
  dims: readonly number[];
  data: unknown;
  to(type: 'float32'): { data: Float32Array };
}

export interface Tokenizer {
  pad_token_id?: number;
  encode(text: string, options?: { add_special_tokens: boolean }): number[];
}

export type Model = (inputs: Record<string, Tensor>) => Promise<Record<string, Tensor | undefined>>;

/** The part of @huggingface/transformers that is used. */
export interface Runtime {
  AutoTokenizer: { from_pretrained(folder: string, options: object): Promise<Tokenizer> };
  AutoModel: { from_pretrained(folder: string, options: object): Promise<Model> };
  Tensor: new (type: 'int64', data: BigInt64Array, dims: number[]) => Tensor;
}

// A variable, so that bundlers leave the import alone.
const PACKAGE: string = '@huggingface/transformers';
// Its install scripts fetch GPU libraries, which are not used, and fail without the internet.
const INSTALL = `npm install --ignore-scripts ${PACKAGE}@4`;

function requireFrom(folder: string): Runtime | undefined {
  const load = createRequire(resolve(folder, 'index.js'));
  try {
    load.resolve(PACKAGE);
  } catch {
    return undefined;
  }
  return load(PACKAGE);
}

const isAbsent = ({ code, message }: NodeJS.ErrnoException): boolean =>
  /^(?:ERR_)?MODULE_NOT_FOUND$/.test(code ?? '') && message.includes(`'${PACKAGE}'`);

/** Looks in the user's project, then in the cache folder, then beside this package. */
export async function findRuntime(cacheFolder: string): Promise<Runtime> {
  try {
    return requireFrom('.') ?? requireFrom(cacheFolder) ?? (await import(PACKAGE));
  } catch (error) {
    if (!isAbsent(error as Error)) {
      const [cause] = String((error as Error).message)
        .trim()
        .split('\n');
      throw new Error(`${PACKAGE} is installed, but failed to load: ${cause}\nInstall it again: ${INSTALL}`);
    }
    throw new InputError(
      `Embedding text needs the package ${PACKAGE}, which is not installed. It takes about 500 MB.\n` +
        `For this project alone:\n  ${INSTALL}\n` +
        `Or once for every folder, which also serves a global install or a checkout of mlrank:\n` +
        `  ${INSTALL} --prefix "${cacheFolder}"`,
    );
  }
}
