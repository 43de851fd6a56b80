/** A path as one word of a command, whatever it holds. */
export function shellWord(text: string): string {
  const path = /^-./.test(text) ? `./${text}` : text;
  return /^[\w./:+,=@-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
