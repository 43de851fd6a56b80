import { isInputError } from '@mlrank/validate';
import { type Command, CommanderError } from 'commander';
import { createProgram } from './program/program.js';
import { type Streams, Terminal } from './terminal.js';

const EXIT = { done: 0, failed: 1, badInput: 2 } as const;

/** The library's messages name its options: "batchSize must be…". Here those are flags. Quoted text is the user's. */
function withFlagNames(message: string, command: Command | undefined): string {
  const flags = new Map(command?.options.map((option) => [option.attributeName(), option.long ?? option.short]));
  return message.replace(
    /"(?:[^"\\]|\\.)*"|^\w+(?= must be )|(?<= )[a-z]+[A-Z]\w*(?=[ ,.])/g,
    (word) => flags.get(word) ?? word,
  );
}

/** Runs one command line, without the names of Node and the script, and returns the exit code. */
export async function run(argv: readonly string[], streams: Streams): Promise<number> {
  const terminal = new Terminal(streams);
  let running: Command | undefined;
  const program = createProgram(terminal).hook('preAction', (_, command) => {
    running = command;
  });
  try {
    await program.parseAsync(argv, { from: 'user' });
    return EXIT.done;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    if (terminal.isClosedPipe(error)) return EXIT.done;
    const { message, stack } = error instanceof Error ? error : new Error(String(error));
    terminal.note(`error: ${withFlagNames(message, running)}`);
    if (process.env.MLRANK_DEBUG) terminal.note(String(stack));
    return isInputError(error) ? EXIT.badInput : EXIT.failed;
  }
}
