import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { TrainOptions } from '@mlrank/core';
import { defineLoss, type Loss, type LossDefinition, type Regularizer } from '@mlrank/plugin';
import { InputError, quote } from '@mlrank/validate';
import { BUILT_IN_LOSSES, LOSS_NAMES } from './built-in-losses.js';

const REGULARIZERS = ['none', 'trace', 'frobenius', 'kernel', 'prior'] as const;

export interface Plugin {
  path: string;
  /** What the module exports, with its default first. */
  exports: unknown[];
}

const hasAny = (value: unknown, ...fields: string[]): boolean =>
  typeof value === 'object' && value !== null && fields.some((field) => field in value);
const isLoss = (value: unknown): value is LossDefinition => hasAny(value, 'oracle', 'gain');
const isRegularizer = (value: unknown): value is Regularizer =>
  hasAny(value, 'name') && hasAny(value, 'trace', 'frobenius', 'prior', 'value') && !isLoss(value);

/** Looks from the user's folder: for a path, then for a package as `import` would, then as `require` would. */
async function locate(name: string): Promise<string | undefined> {
  const parent = pathToFileURL(resolve('mlrank.js'));
  const require = createRequire(parent);
  const { resolve: resolveImport } = await import('import-meta-resolve');
  const manifest = resolve(name, 'package.json');
  const ways = [
    // A package's own name, seen from its folder, leads to its exports.
    () => fileURLToPath(resolveImport(require(manifest).name, pathToFileURL(manifest).href)),
    () => require.resolve(resolve(name)),
    () => fileURLToPath(resolveImport(name, parent.href)),
    () => require.resolve(name),
  ];
  for (const way of ways) {
    try {
      const path = way();
      if (path === resolve(path) && existsSync(path)) return path;
    } catch {
      // Not found this way.
    }
  }
  return undefined;
}

/** `unknown` begins the message for a name that leads nowhere. */
export async function loadPlugin(name: string, unknown: string): Promise<Plugin> {
  const path = name === '' ? undefined : await locate(name);
  if (!path) throw new InputError(`${unknown} No file or installed package here is named ${quote(name)}.`);
  try {
    const namespace = await import(pathToFileURL(path).href);
    // The default of a CommonJS module is its whole `exports`.
    const main = namespace.default?.default ?? namespace.default;
    const named = isLoss(namespace.default) ? {} : (namespace.default ?? {});
    return {
      path,
      exports: [...new Set([main, ...Object.values(namespace), ...Object.values(named)])],
    };
  } catch (error) {
    const { code, message = error } = (error ?? {}) as NodeJS.ErrnoException;
    const cause =
      code === 'ERR_UNKNOWN_FILE_EXTENSION'
        ? 'This Node runs only JavaScript. Compile it, and name the result.'
        : message;
    throw new InputError(`The plugin ${quote(name)} failed to load: ${cause}`);
  }
}

/** A plugin may also export the bare definition, and then needs no import at all. */
function asLoss(value: LossDefinition): Loss {
  try {
    return 'definition' in value ? (value as Loss) : defineLoss(value);
  } catch (error) {
    throw new InputError((error as Error).message);
  }
}

export const lossesOf = ({ exports }: Plugin): Loss[] => exports.filter(isLoss).map(asLoss);
export const regularizersOf = ({ exports }: Plugin): Regularizer[] => exports.filter(isRegularizer);

/** The default export, or else the only one that fits. */
function pickExport<T extends { name: string }>(plugin: Plugin, fits: (value: unknown) => value is T, noun: string): T {
  const found = plugin.exports.filter(fits);
  if (found.length === 1 || fits(plugin.exports[0])) return found[0];
  const names = found.map(({ name }) => quote(String(name))).join(', ');
  throw new InputError(
    `${plugin.path} exports ${found.length > 0 ? `more than one ${noun}: ${names}` : `no ${noun}`}. ` +
      `Make the ${noun} that you want its default export.`,
  );
}

/** What a flag names, and the plugin's file if it has one. */
interface Found<T> {
  value: T;
  path?: string;
}

export async function findLoss(name: string): Promise<Found<Loss>> {
  const builtIn = BUILT_IN_LOSSES.find((loss) => loss.name === name.toLowerCase());
  if (builtIn) return { value: builtIn };
  const plugin = await loadPlugin(name, `Unknown loss. Choose from ${LOSS_NAMES}, or name a plugin.`);
  const loss = asLoss(pickExport(plugin, isLoss, 'loss'));
  // Threads import the same file.
  const definition = { ...loss.definition, module: pathToFileURL(plugin.path).href };
  return { value: { ...loss, definition }, path: plugin.path };
}

export async function findRegularizer(name: string): Promise<Found<TrainOptions['regularizer']>> {
  const builtIn = ([...REGULARIZERS, 0, 1, 2, 3] as const).find((known) => String(known) === name.toLowerCase());
  if (builtIn !== undefined) return { value: builtIn };
  const plugin = await loadPlugin(
    name,
    `Unknown regularizer. Choose from ${REGULARIZERS.join(', ')} or 0 to 3, or name a plugin.`,
  );
  return { value: pickExport(plugin, isRegularizer, 'regularizer'), path: plugin.path };
}
