import { HELP_CENTRE, WINE_PATH } from '../demo-data.js';
import { checkDestination } from '../output/destination.js';
import { paragraphs } from '../output/text.js';
import type { Terminal } from '../terminal.js';
import { searchDemo } from './demo/search.js';
import { wineDemo } from './demo/wine.js';

interface DemoFlags {
  output: string;
  robust?: boolean;
  seed?: number;
  json?: boolean;
}

const heading = (title: string): string[] => [title, '='.repeat(title.length)];

export async function demoCommand(flags: DemoFlags, terminal: Terminal): Promise<void> {
  await checkDestination(flags, [WINE_PATH, ...Object.values(HELP_CENTRE)]);
  const wine = await wineDemo(flags, terminal);
  const search = await searchDemo(flags, terminal);
  await terminal.result(
    flags,
    { ...wine.fields, search: search.fields, output: flags.output },
    paragraphs(heading('A search'), search.lines, heading('A table'), wine.lines),
  );
}
