import { ROLES, type Role } from '../messages.js';

export type Files = Partial<Record<Role, File>>;

// Judgments come first, since a name such as query-clicks.csv holds the words of both.
const NAMES: [Role, RegExp][] = [
  ['judgments', /qrel|judg|click|rating|pair|triplet|relevan/i],
  ['queries', /quer|question/i],
  ['corpus', /corpus|doc|passage|article|item|product/i],
];

/** Gives dropped files their roles by name. The others fill the free roles, the largest file first. */
export function assignRoles(dropped: File[], held: Files): Files {
  const files: Files = {};
  const unnamed: File[] = [];
  for (const file of dropped) {
    const [role] = NAMES.find(([, name]) => name.test(file.name)) ?? [];
    if (role && !files[role]) files[role] = file;
    else unnamed.push(file);
  }
  const free = ROLES.filter((role) => !files[role]);
  const empty = free.filter((role) => !held[role]);
  const roles = unnamed.length <= empty.length ? empty : free;
  unnamed.sort((a, b) => b.size - a.size);
  return { ...held, ...files, ...Object.fromEntries(unnamed.map((file, at) => [roles[at], file])) };
}
