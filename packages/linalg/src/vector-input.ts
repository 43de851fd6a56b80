import { checkNumber, describeValue, InputError } from '@mlrank/validate';

/** A checked copy of a list of finite numbers. Errors call it `name`, and say that it needs one number for `each`. */
export function toVector(input: unknown, name: string, expected?: { length: number; each: string }): Float64Array {
  if (!Array.isArray(input) && !ArrayBuffer.isView(input)) {
    throw new InputError(`${name} must be a list of numbers, but it is ${describeValue(input)}.`);
  }
  const list = input as ArrayLike<unknown>;
  if (expected && list.length !== expected.length) {
    throw new InputError(
      `${name} has ${list.length} values, but needs ${expected.length}. Give one for each ${expected.each}.`,
    );
  }
  return Float64Array.from(list, (value, i) =>
    Number.isFinite(value) ? (value as number) : checkNumber(`${name}[${i}]`, value),
  );
}
