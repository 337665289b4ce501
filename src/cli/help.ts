import yargs from 'yargs/yargs';
import type { Command } from './command.js';
import { findListing, listings, loadCommand, type Listing } from './registry.js';

const width = 100;

function program(words: string[] = []) {
  return yargs(words)
    .scriptName('os9kit')
    .detectLocale(false)
    .wrap(width)
    .help(false)
    .version(false);
}

export async function overview(): Promise<string> {
  const help = program().usage('Usage: os9kit COMMAND [OPTION...] [ARGUMENT...]');
  for (const { name, alias, summary } of listings) {
    help.command(name, alias ? `${summary} (also: ${alias})` : summary);
  }
  help.option('help', { describe: 'Show help; after a command, its options and examples' });
  help.option('version', { describe: 'Show the version' });
  help.epilogue(
    'A path inside an image is written disk.img,CMDS/dir and its root disk.img,\n' +
      'Exit status: 0 fine, 1 what was examined is bad, 2 the job could not be done.',
  );
  return help.getHelp();
}

export async function commandHelp({ name, summary }: Listing, command: Command): Promise<string> {
  const help = program().usage(`Usage: os9kit ${name} ${command.usage}\n\n${summary}.`);
  for (const [key, { describe, short, value, bare, choices }] of Object.entries(command.options)) {
    const operand = bare === undefined ? ` ${value}` : `[=${value}]`;
    const describeAll = choices ? `${describe} (${choices.join(', ')})` : describe;
    help.option(value ? key + operand : key, { describe: describeAll, alias: short });
  }
  // Examples go in the epilogue, where a long command line is not folded into a column.
  const examples = command.examples.map(([line, effect]) => `  # ${effect}\n  os9kit ${line}`);
  const options = withMicrowareSpellings(await help.getHelp());
  return `${options.trimEnd()}\n\nExamples:\n${examples.join('\n')}`;
}

/** yargs shows the short spelling `uo` as a second long one, `--owner, --uo`. */
function withMicrowareSpellings(help: string): string {
  return help.replace(/^( +)(--[^,\n]+), --(\w{2,3})(?= )/gm, (label, _, long, short) =>
    `  -${short}, ${long}`.padEnd(label.length),
  );
}

/** The script for bash, or for zsh when that is the user's shell. It calls `completions`. */
export function printCompletionScript(): void {
  program().showCompletionScript();
}

/** What may stand for the last of `words`. With no answer, the shell offers file names. */
export async function completions([first, ...rest]: string[]): Promise<string[]> {
  if (rest.length === 0) return listings.map(({ name }) => name);
  const listing = findListing(first);
  if (!listing) return [];
  const { options } = await loadCommand(listing);
  if (rest.at(-1)?.startsWith('-'))
    return [...Object.keys(options), 'help'].map((key) => `--${key}`);
  const previous = Object.entries(options).find(([key]) => rest.at(-2) === `--${key}`);
  return [...(previous?.[1].choices ?? [])];
}
