/** Refuses a misspelt field, which would otherwise be ignored in silence. */
export function checkFields(noun: string, definition: { name: string }, known: readonly string[]): void {
  const stray = Object.keys(definition).find((field) => !known.includes(field));
  if (stray === undefined) return;
  throw new TypeError(
    `The ${noun} "${definition.name}" has the unknown field "${stray}". It takes ${known.join(', ')}.`,
  );
}
