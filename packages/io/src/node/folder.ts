import { readdir, stat } from 'node:fs/promises';
import { InputError, quote } from '@mlrank/validate';
import { checkLimit } from '../limits.js';

// What Spark, Hugging Face and people leave beside the data.
const NOT_DATA = /^[._]|\.(?:md|crc|lock)$|^(?:readme|licen[cs]e)(?:\.txt)?$|^(?:dataset_infos?|state)\.json$/i;

const endingOf = (name: string): string => /\.[a-z]\w*$/.exec(name.toLowerCase().replace(/\.gz$/, ''))?.[0] ?? '';

/** Only folders such as year=2024 are entered: others, such as train and test, are tables of their own. */
async function filesIn(root: string, prefix: string, depth: number): Promise<string[]> {
  checkLimit('nesting', depth);
  const found: string[] = [];
  for (const name of await readdir(`${root}/${prefix}`)) {
    if (NOT_DATA.test(name)) continue;
    const entry = await stat(`${root}/${prefix}${name}`);
    if (entry.isFile() && entry.size > 0) found.push(prefix + name);
    if (!entry.isDirectory()) continue;
    if (!name.includes('='))
      throw new InputError(
        `It is a folder with the folder ${quote(prefix + name)} in it. Name a file, or a folder of shards.`,
      );
    found.push(...(await filesIn(root, `${prefix}${name}/`, depth + 1)));
  }
  return found;
}

/** The paths of a folder's shards within it, in the order of their names, with part-2 before part-10. */
export async function shardsIn(folder: string): Promise<string[]> {
  const names = (await filesIn(folder, '', 1)).sort(new Intl.Collator('en', { numeric: true }).compare);
  if (names.length === 0) throw new InputError('It is a folder without data. Name a file, or a folder of shards.');
  const other = names.find((name) => endingOf(name) !== endingOf(names[0]));
  if (other === undefined) return names;
  throw new InputError(
    `It is a folder with files of several kinds, such as ${quote(names[0])} and ${quote(other)}. ` +
      'Name one file, or put the shards in a folder of their own.',
  );
}
