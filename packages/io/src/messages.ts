import { InputError, isInputError, quote } from '@mlrank/validate';
import { listed } from '@mlrank/validate/internal';
import { terminalText } from './writers/text.js';

export { counted, listed } from '@mlrank/validate/internal';

export function listedNames(names: readonly string[]): string {
  return listed(names.map(quote), 20);
}

/** Runs `read`, and puts the file's name before its error and its warnings. */
export async function aboutFile<T>(
  name: string,
  read: (warnings: string[]) => Promise<T>,
): Promise<T & { warnings: string[] }> {
  const prefix = `${terminalText(name)}: `;
  const warnings: string[] = [];
  try {
    const result = await read(warnings);
    return { ...result, warnings: [...new Set(warnings)].map((warning) => prefix + warning) };
  } catch (error) {
    throw isInputError(error) ? new InputError(prefix + error.message, { cause: error.cause }) : error;
  }
}

export function damaged(format: string, cause?: unknown): InputError {
  return new InputError(`This ${format} file is damaged or cut short. Copy or save it again.`, { cause });
}

/** Runs a library's parser, whose failures mean that the file is at fault. */
export async function parsedBy<T>(format: string, parse: () => T | Promise<T>): Promise<T> {
  try {
    return await parse();
  } catch (error) {
    throw isInputError(error) ? error : damaged(format, error);
  }
}
