import { POOLINGS, PRECISIONS } from '@mlrank/validate/internal';
import { type Command, Option } from 'commander';
import { list } from '../flags.js';
import { choice, gathered, number } from './values.js';

/** Whether a command must be given an encoder, may be given one, or usually takes the model's. */
type Use = 'requires' | 'offers' | 'inherits';

const NAMED = 'a Hugging Face model, such as Xenova/all-MiniLM-L6-v2, or its folder';
const ENCODER_HELP: Record<Use, string> = {
  requires: `${NAMED} (required)`,
  offers: `embed the texts with ${NAMED}; the model remembers it`,
  inherits: "default: the model's. With a model that has none, it takes the settings that embed --help lists",
};

const settingOptions = (): Option[] => [
  choice('--pooling <kind>', "how the tokens' vectors become one (default for these: the encoder's own)", POOLINGS),
  new Option('--max-tokens <count>', 'cut longer texts').argParser(number),
  new Option('--query-prefix <text>', 'put before each query, such as "query: "'),
  new Option('--document-prefix <text>', 'put before each document or labelled row, such as "passage: "'),
  new Option('--normalize', 'scale vectors to length 1'),
  new Option('--no-normalize', 'leave their lengths'),
  choice('--precision <type>', 'which weights to run (default: fp32)', PRECISIONS),
];

export function addTextFlags(command: Command, use: Use): Command {
  command
    .optionsGroup('Text:')
    .addOption(new Option('--encoder <name>', ENCODER_HELP[use]).makeOptionMandatory(use === 'requires'))
    .option('--text <columns>', 'the columns to join and embed (default: title and text)', gathered(list));
  if (command.options.some(({ long }) => long === '--queries' || long === '--corpus'))
    command.option('--query-text <columns>', '--text for the queries, where it differs', gathered(list));
  for (const option of settingOptions()) command.addOption(option.hideHelp(use === 'inherits'));
  return command.option('--no-cache', 'neither keep vectors on disk nor use those that are there');
}
