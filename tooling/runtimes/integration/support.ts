import { fileURLToPath } from 'node:url';
import { run } from '../../release/src/scratch.js';
import { readText } from '../../release/src/workspace.js';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export const python = (folder, ...args) => run(folder, [here('../node_modules/.cache/python/bin/python'), ...args]);

/** A page's blocks of code in one language. */
export const codeOf = (page, language) =>
  Array.from(readText(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms')), ([, code]) => code);
