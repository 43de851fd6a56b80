// The command's one encoder, and what the user is told of its work.
import { type Embedded, type Encoder, type EncoderSettings, loadEncoder } from '@mlrank/encoder';
import { InputError } from '@mlrank/validate';
import { counted } from '@mlrank/validate/internal';
import { ENCODER_SETTINGS, type EncoderFlags, type Side, stated } from '../../flags.js';
import { type ShowProgress, withProgress } from '../../output/progress.js';
import type { Terminal } from '../../terminal.js';

export type LoadFlags = EncoderFlags & { threads?: number; textBatch?: number };

const loaded = new WeakMap<Terminal, Encoder>();

function checkAgainstModel(flags: EncoderFlags, saved: EncoderSettings, terminal: Terminal): void {
  const applied: Partial<EncoderFlags> = saved;
  // Lower precision gives nearly the same vectors, and so may be chosen later.
  const changed = ENCODER_SETTINGS.find(
    (name) => name !== 'precision' && flags[name] !== undefined && flags[name] !== applied[name],
  );
  if (!changed) return;
  throw new InputError(
    `The model was trained with ${terminal.flagNames.get(changed)} set to ${JSON.stringify(applied[changed])}, and ` +
      'always applies that. Leave out the flag, or train again.',
  );
}

/** The encoder that a model remembers, or else that of --encoder. With both, the flag says where the model's is now. */
export async function encoderFor(
  flags: LoadFlags,
  remembered: EncoderSettings | null | undefined,
  terminal: Terminal,
): Promise<Encoder> {
  const known = loaded.get(terminal);
  if (known) return known;
  const { encoder: name } = flags;
  const saved = remembered?.source === 'function' && name !== undefined ? undefined : remembered;
  if (saved?.source === 'function') {
    throw new InputError(
      `The model's texts were embedded by a program's own function, ${JSON.stringify(saved.name)}, which the command ` +
        'cannot run. Give vectors from that function, or name the same model with --encoder.',
    );
  }
  if (saved) checkAgainstModel(flags, saved, terminal);
  const encoder = await withProgress(terminal, (show) =>
    loadEncoder(saved ?? name ?? null, {
      ...stated(flags, ...ENCODER_SETTINGS, 'cache', 'threads'),
      batchSize: flags.textBatch,
      from: saved ? name : undefined,
      onDownload: ({ file, done, total }) => show(total && done / total, `downloading ${file}`),
    }),
  );
  terminal.warn(encoder.warnings);
  loaded.set(terminal, encoder);
  return encoder;
}

/** Embeds the texts of one file, a part at a time, and counts what became of them. */
export class Embedding {
  readonly counts = { texts: 0, cut: 0, cached: 0, empty: 0 };

  /** Without a side, the encoder must treat both alike. */
  constructor(
    private readonly encoder: Encoder,
    private readonly side: Side | undefined,
    private readonly total: number,
    private readonly terminal: Terminal,
  ) {
    const { queryPrefix, documentPrefix } = encoder.settings;
    if (side === undefined && queryPrefix !== documentPrefix)
      throw new InputError(
        'The encoder gives queries and documents different prefixes. Give --side queries or --side documents.',
      );
  }

  async embed(texts: readonly string[], show?: ShowProgress): Promise<Embedded> {
    const { counts, encoder, total } = this;
    const embed = this.side === 'queries' ? encoder.embedQueries : encoder.embedDocuments;
    const embedded = await embed(texts, {
      onProgress: ({ done }) =>
        show?.((counts.texts + done) / total, `embedding ${counts.texts + done} of ${total} texts`),
    });
    counts.texts += texts.length;
    counts.cut += embedded.cut;
    counts.cached += embedded.cached;
    counts.empty += texts.filter((text) => text === '').length;
    this.terminal.warn(embedded.warnings);
    return embedded;
  }

  report(name: string, columns: readonly string[]): void {
    const { texts, cut, cached, empty } = this.counts;
    const { settings } = this.encoder;
    const number = (count: number): string => count.toLocaleString('en');
    this.terminal.note(
      `Embedded ${counted(texts, 'text')} of ${name} (${columns.join(' + ')})` +
        `${cached === 0 ? '' : `, ${cached === texts ? 'all' : number(cached)} from the cache`}.` +
        (settings.source === 'function'
          ? ''
          : ` ${cut === 0 ? 'None' : number(cut)} ${cut > 1 ? 'were' : 'was'} cut to ${settings.maxTokens} tokens.`),
    );
    if (empty > 0)
      this.terminal.warn([
        `${name}: ${counted(empty, 'row has', 'rows have')} no text, and so a vector that means nothing.`,
      ]);
  }
}

/** The rows, one after another. */
export function flatten(rows: readonly Float32Array[]): { rows: number; columns: number; data: Float32Array } {
  const columns = rows[0].length;
  const data = new Float32Array(rows.length * columns);
  for (const [row, vector] of rows.entries()) data.set(vector, row * columns);
  return { rows: rows.length, columns, data };
}
