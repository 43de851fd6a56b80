// Reads the files in which sentence-transformers says how a model is used.
import { InputError, quote } from '@mlrank/validate';
import type { TransformerSettings } from '@mlrank/validate/internal';
import { type HubOptions, HubUnreachable, hubRepository, isHubName, UnknownModel } from './hub.js';
import { type Repository, readJson, readText } from './repository.js';

export type Usage = Omit<TransformerSettings, 'source' | 'name' | 'revision' | 'precision' | 'textColumns'>;
type Pooling = Usage['pooling'];

interface ModelConfig {
  _name_or_path?: string;
  model_type?: string;
  max_position_embeddings?: number;
}

const POOLING_NAMES: Record<string, Pooling> = {
  mean: 'mean',
  mean_tokens: 'mean',
  cls: 'cls',
  cls_token: 'cls',
  max: 'max',
  max_tokens: 'max',
  lasttoken: 'last',
};
const DEFAULT_MAX_TOKENS = 512;
// These models number their positions from 2.
const OFFSET_POSITIONS = /roberta|camembert|mpnet/;
// Their cards ask for prefixes, which their configurations leave out.
const UNSTATED_PREFIXES: [name: RegExp, query: string, document: string][] = [
  [/\be5-(?:small|base|large)(?!.*instruct)/i, 'query: ', 'passage: '],
  [/\bnomic-embed-text/i, 'search_query: ', 'search_document: '],
];

const isLength = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) > 0;

/** The most tokens that the model has positions for. */
export async function positionsOf(repository: Repository): Promise<number> {
  const { model_type = '', max_position_embeddings: count } =
    (await readJson<ModelConfig>(repository, 'config.json')) ?? {};
  return isLength(count) ? count - (OFFSET_POSITIONS.test(model_type) ? 2 : 0) : Infinity;
}

/** The model that a conversion was made from: `base_model` at the head of its card, or else its former name. */
async function baseModelOf(repository: Repository): Promise<string | undefined> {
  const head = (await readText(repository, 'README.md'))?.match(/^---\r?\n(.*?)\n---/s)?.[1];
  const carded = head?.match(/^base_model:\s*(?:-\s+|\[\s*)?["']?([\w./-]+)/m)?.[1];
  const former = (await readJson<ModelConfig>(repository, 'config.json'))?._name_or_path;
  return [carded, former].find((name) => name?.includes('/') && isHubName(name) && name !== repository.name);
}

function poolingOf(name: string, config: Record<string, unknown>): Pooling {
  // Older files have a flag for each mode.
  const flagged = Object.keys(config).flatMap(
    (key) => (config[key] === true && key.match(/^pooling_mode_(.+)/)?.[1]) || [],
  );
  const modes = [config.pooling_mode ?? flagged].flat().map(String);
  if (modes.length === 1 && Object.hasOwn(POOLING_NAMES, modes[0])) return POOLING_NAMES[modes[0]];
  throw new InputError(
    `The encoder ${quote(name)} asks for the pooling ${quote(modes.join(' and '))}, which is not offered. ` +
      'Choose another encoder, or state a pooling.',
  );
}

/** Undefined if this is no model of sentence-transformers. */
async function configuredUsage(repository: Repository, pooling?: Pooling): Promise<Partial<Usage> | undefined> {
  const modules = await readJson<{ type?: string; path?: string }[]>(repository, 'modules.json');
  if (!Array.isArray(modules)) return undefined;
  const kinds = modules.map(({ type }) => String(type).replace(/.*\./, ''));
  const path = modules[kinds.indexOf('Pooling')]?.path ?? '';
  const pooler = /^\w+$/.test(path)
    ? await readJson<Record<string, unknown>>(repository, `${path}/config.json`)
    : undefined;
  const lengths = await readJson<Record<string, unknown>>(repository, 'sentence_bert_config.json');
  const { prompts, default_prompt_name: usual } =
    (await readJson<{ prompts?: Record<string, string>; default_prompt_name?: string }>(
      repository,
      'config_sentence_transformers.json',
    )) ?? {};
  const promptFor = (...names: (string | undefined)[]): string | undefined =>
    names.map((name) => prompts?.[name ?? '']).find((prompt) => typeof prompt === 'string' && prompt !== '');
  // Layers after the pooling can only be had from a graph that includes them.
  const hasMoreLayers = kinds.some((kind) => !['Transformer', 'Pooling', 'Normalize'].includes(kind));
  return {
    pooling: pooling ?? (hasMoreLayers ? 'model' : pooler && poolingOf(repository.name, pooler)),
    poolsPrefix: pooler?.include_prompt !== false,
    normalize: kinds.includes('Normalize'),
    lowercase: lengths?.do_lower_case === true,
    maxTokens: isLength(lengths?.max_seq_length) ? lengths.max_seq_length : undefined,
    queryPrefix: promptFor('query', usual),
    documentPrefix: promptFor('document', 'passage', 'corpus', usual),
  };
}

async function usageOfBase(
  repository: Repository,
  stated: Partial<Usage>,
  hub: HubOptions,
): Promise<Partial<Usage> | undefined> {
  const base = await baseModelOf(repository);
  if (base === undefined) return undefined;
  try {
    return await configuredUsage(await hubRepository(base, undefined, hub), stated.pooling);
  } catch (error) {
    if (error instanceof UnknownModel) return undefined;
    if (!(error instanceof HubUnreachable)) throw error;
    if (stated.pooling && stated.maxTokens) return undefined;
    throw new Error(
      `The encoder ${quote(repository.name)} takes its settings from ${quote(base)}, which cannot be fetched now. ` +
        'Connect and run this again, or state pooling and maxTokens, and any prefixes that it needs.',
    );
  }
}

/** How to use a model: as stated, else as it is configured, else as its base model is. */
export async function usageOf(
  repository: Repository,
  stated: Partial<Usage>,
  hub: HubOptions,
): Promise<{ usage: Usage; warnings: string[] }> {
  const own = (await configuredUsage(repository, stated.pooling)) ?? (await usageOfBase(repository, stated, hub));
  const tokenizer = await readJson<{ model_max_length?: number }>(repository, 'tokenizer_config.json');
  const limit = Math.min(...[tokenizer?.model_max_length, await positionsOf(repository)].filter(isLength));
  const usage: Usage = {
    pooling: stated.pooling ?? own?.pooling ?? 'mean',
    poolsPrefix: own?.poolsPrefix ?? true,
    lowercase: own?.lowercase ?? false,
    normalize: stated.normalize ?? own?.normalize ?? true,
    maxTokens: stated.maxTokens ?? own?.maxTokens ?? (limit < Infinity ? limit : DEFAULT_MAX_TOKENS),
    queryPrefix: stated.queryPrefix ?? own?.queryPrefix ?? '',
    documentPrefix: stated.documentPrefix ?? own?.documentPrefix ?? '',
  };
  const warnings: string[] = [];
  const name = quote(repository.name);
  if (!(stated.pooling ?? own?.pooling)) {
    warnings.push(
      `The encoder ${name} does not say how it pools, so the mean of up to ${usage.maxTokens} tokens is taken. ` +
        'Check its model card, and state the pooling.',
    );
  }
  const [, query, document] = UNSTATED_PREFIXES.find(([pattern]) => pattern.test(repository.name)) ?? [];
  if (query && (stated.queryPrefix ?? stated.documentPrefix ?? own?.queryPrefix) === undefined) {
    warnings.push(
      `The encoder ${name} configures no prefixes, but its family was trained with them. ` +
        `Set queryPrefix to "${query}" and documentPrefix to "${document}".`,
    );
  }
  return { usage, warnings };
}
