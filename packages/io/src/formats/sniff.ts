// Telling formats of text from their first lines, without loading their readers.
import type { TextFile } from '../sources/text.js';

export function looksLikeJson({ sample, name }: TextFile): boolean {
  if (/\.(?:jsonl?|ndjson)$/i.test(name) && sample.some((line) => /^\s*[[{]/.test(line))) return true;
  const start = sample.map((line) => line.slice(0, 200)).join('\n');
  // A row of delimited text may begin with a list.
  if (/^\[[^[\]]*\]\s*[\t;|,]/.test(sample[0] ?? '')) return false;
  return /^\s*(?:\{\s*["'}]|\[\s*(?:[[{"\]]|-?[\d.]+\s*[,\]eE]|true|false|null|NaN))/.test(start);
}

export function looksLikeSvmlight({ sample }: TextFile): boolean {
  const rows = sample.map((text) => text.slice(0, 200).split('#', 1)[0].match(/\S+/g) ?? []);
  // A line with a label alone is a row of zeros.
  const first = rows.find((words) => words.length > 1 || (words.length === 1 && !/^[-+\d.,]+$/.test(words[0] ?? '')));
  return first !== undefined && first.length > 1 && first.slice(1, 3).every((word) => /^\d+:[^:,;]+$|^qid:/.test(word));
}
