// Commands share their flags for data. This fits the help of each to its own job; every flag works, shown or not.
import { type Command, Help, type Option } from 'commander';

interface Job {
  group: string;
  /** The flags that most people need, in order. */
  common?: string[];
  /** Flags that seldom bear on this job. */
  hidden?: string[];
}

const [SEARCH, TABLES, MODELS, MORE] = ['Improve a search:', 'Learn from a table:', 'Use a model:', 'More:'];
const FOR_TRAINING = ['--target', '--group', '--categories'];
const FOR_LABELS = ['--label', '--labels', '--label-separator', '--query-label', '--no-query-label', '--query-labels'];
const SCORING = ['--corpus', '--queries', '--qrels', '-k'];

const JOBS: Record<string, Job> = {
  adapt: {
    group: SEARCH,
    common: ['--queries', '--qrels', '--encoder', '--output', '--keep-index', '--dimensions'],
    hidden: [...FOR_TRAINING, ...FOR_LABELS, '--no-vector'],
  },
  embed: { group: SEARCH, common: ['--encoder', '--output', '--text'] },
  tune: { group: TABLES, common: ['--output', '--nonlinear', '--for', '--label', '--ignore', '--encoder'] },
  train: { group: TABLES, common: ['--output', '--loss', '-C', '--network', '--label', '--ignore'] },
  test: { group: MODELS, common: SCORING },
  search: {
    group: MODELS,
    common: ['--corpus', '--queries', '--query', '-k', '--output'],
    hidden: ['--min-grade', '--unjudged'],
  },
  predict: { group: MODELS, common: ['--corpus', '--output', '--type'] },
  transform: { group: MODELS, common: ['--output', '--side'], hidden: FOR_TRAINING },
  export: { group: MODELS, common: ['--output', '--side'] },
  report: { group: MODELS, common: [...SCORING, '--output'] },
  inspect: { group: MODELS },
  demo: { group: MORE },
  fit: { group: MORE },
  worker: { group: MORE },
};

function optionOf(command: Command, flag: string): Option {
  const option = command.options.find(({ long, short }) => flag === (long ?? short));
  if (!option) throw new Error(`${command.name()} has no flag ${flag}.`);
  return option;
}

/** The listed items in their order, and then the others in theirs. */
const leading = <Item>(first: Item[], all: Item[]): Item[] => [
  ...first,
  ...all.filter((item) => !first.includes(item)),
];

/** Commander orders groups as they were defined. This orders them by their first visible item. */
const groupItems: Help['groupItems'] = (_, visible, groupOf) => new Help().groupItems(visible, visible, groupOf);

export function arrangeHelp(program: Command): void {
  const commands = Object.entries(JOBS).map(([name, { group, common = [], hidden = [] }]) => {
    const command = program.commands.find((own) => own.name() === name) as Command;
    const first = common.map((flag) => optionOf(command, flag).helpGroup('Options:'));
    for (const flag of hidden) optionOf(command, flag).hideHelp();
    return command
      .helpGroup(group)
      .configureHelp({ groupItems, visibleOptions: (own) => leading(first, new Help().visibleOptions(own)) });
  });
  program
    .commandsGroup(MORE)
    .helpCommand(true)
    .configureHelp({ groupItems, visibleCommands: (own) => leading(commands, new Help().visibleCommands(own)) });
}
