import { expect, it } from 'vitest';
import { createProgram } from '../../../apps/cli/src/program/program.js';
import { Terminal } from '../../../apps/cli/src/terminal.js';
import { listExports } from '../src/list-exports.js';
import { BUNDLED, bundleSource } from '../src/workspace.js';

// After a deliberate change, `npm run api` rewrites the listings.

function details({ mandatory, argChoices, defaultValue }) {
  const choices = argChoices ? ` one of ${argChoices.join(', ')};` : '';
  const preset = defaultValue === undefined ? '' : ` default ${JSON.stringify(defaultValue)};`;
  return `${mandatory ? ' required;' : ''}${choices}${preset}`.slice(0, -1);
}

function listCommand(command, parents = '') {
  const name = parents + [command.name(), ...command.aliases()].join('|');
  const positional = command.registeredArguments.map((argument) => {
    const word = argument.name() + (argument.variadic ? '...' : '');
    return `  ${argument.required ? `<${word}>` : `[${word}]`}${details(argument)}`;
  });
  const flags = command.options.map((option) => `  ${option.flags}${details(option)}`).sort();
  const own = [name, ...positional, ...flags, ''].join('\n');
  return [own, ...command.commands.map((child) => listCommand(child, `${name} `))].join('\n');
}

it('the exports are those of api/exports.txt', async () => {
  const fromGit = BUNDLED.map(({ specifier, file }) => `\n// ${specifier}\n\n${bundleSource(`${file}.ts`)}`);
  await expect(listExports() + fromGit.join('')).toMatchFileSnapshot('../api/exports.txt');
});

it('the commands and flags are those of api/commands.txt', async () => {
  await expect(listCommand(createProgram(new Terminal(process)))).toMatchFileSnapshot('../api/commands.txt');
});
