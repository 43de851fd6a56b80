import { InputError, isInputError, quote } from '@mlrank/validate';
import { listed } from '@mlrank/validate/internal';
import { terminalText } from './writers/text.js';

export function listedNames(names: readonly string[]): string {
  return listed(names.map(quote), 20);
}

/** The file's name before the message of an InputError. */
export function errorAbout(name: string, error: unknown): unknown {
  return isInputError(error)
    ? new InputError(`${terminalText(name)}: ${error.message}`, { cause: error.cause })
    : error;
}

export function warningsAbout(name: string, warnings: readonly string[]): string[] {
  return [...new Set(warnings)].map((warning) => `${terminalText(name)}: ${warning}`);
}

/** Runs `read`, and puts the file's name before its error and its warnings. */
export async function aboutFile<T>(
  name: string,
  read: (warnings: string[]) => Promise<T>,
): Promise<T & { warnings: string[] }> {
  const warnings: string[] = [];
  try {
    const result = await read(warnings);
    return { ...result, warnings: warningsAbout(name, warnings) };
  } catch (error) {
    throw errorAbout(name, error);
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
