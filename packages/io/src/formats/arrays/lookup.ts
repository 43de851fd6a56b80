// Finding a variable in a file of arrays.
import { InputError, quote } from '@mlrank/validate';
import { listed } from '@mlrank/validate/internal';
import { checkLimit } from '../../limits.js';
import { type ArrayFile, type NdArray, sizeOf, type Variable } from './ndarray.js';

type Shaped = Pick<Variable, 'shape'>;

export const isVector = ({ shape }: Shaped): boolean => shape.filter((length) => length !== 1).length <= 1;
export const exampleCount = (array: Shaped): number => (isVector(array) ? sizeOf(array.shape) : array.shape[0]);
export const subject = (name: string): string => (name === '' ? 'Its array' : `The variable ${quote(name)}`);
export const describeShape = ({ shape }: Shaped): string => shape.join(' × ') || 'a single value';

export function describeVariables({ variables }: ArrayFile): string {
  const items = [...variables].map(
    ([name, array]) => quote(name) + (typeof array === 'string' ? '' : ` (${describeShape(array)})`),
  );
  return `Its variables are ${listed(items, 20) || 'none'}.`;
}

export function getVariable(file: ArrayFile, name: string): Variable {
  const array = file.variables.get(name);
  if (array === undefined) throw new InputError(`It has no variable ${quote(name)}. ${describeVariables(file)}`);
  if (typeof array === 'string') throw new InputError(`${subject(name)} ${array}`);
  if (sizeOf(array.shape) === 0) throw new InputError(`${subject(name)} is empty. Check that it is the right one.`);
  return array;
}

export async function loadArray(name: string, variable: Variable): Promise<NdArray> {
  checkLimit('numbers', sizeOf(variable.shape));
  const array = await variable.load();
  if (typeof array === 'string') throw new InputError(`${subject(name)} ${array}`);
  return array;
}

export function firstNamed({ variables }: ArrayFile, wanted: readonly string[]): string | undefined {
  const names = [...variables.keys()];
  return wanted.flatMap((name) =>
    variables.has(name) ? name : names.filter((own) => own.toLowerCase() === name.toLowerCase()),
  )[0];
}

/** The array with the features or kernels: the one asked for, one with a usual name, or the only matrix. */
export function mainArray(
  file: ArrayFile,
  variable: string | undefined,
  usualNames: readonly string[],
): [string, Variable] {
  const all = [...file.variables];
  const matrices = all.filter(([, array]) => typeof array !== 'string' && array.kind === 'number' && !isVector(array));
  const candidates = all.length === 1 ? all : matrices;
  const name = file.variables.has('')
    ? ''
    : (variable ?? firstNamed(file, usualNames) ?? (candidates.length === 1 ? candidates[0][0] : undefined));
  if (name === undefined)
    throw new InputError(`It is not clear which variable to read. ${describeVariables(file)} Choose with --variable.`);
  const array = getVariable(file, name);
  if (array.kind !== 'number')
    throw new InputError(
      `${subject(name)} does not hold numbers. Save it as an array of numbers, or choose another with --variable.`,
    );
  return [name, array];
}
