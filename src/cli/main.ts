import metadata from '../../package.json' with { type: 'json' };
import { explain, FaultError, Os9Error } from '../os9/error.js';
import { didYouMean } from '../os9/suggest.js';
import { annotate } from './annotate.js';
import { enableColour } from './colour.js';
import type { ExitStatus } from './command.js';
import { flush, note, print } from './output.js';
import { toInvocation } from './parse.js';
import { findListing, listings, loadCommand } from './registry.js';
import { splitArguments } from './spellings.js';

const helpWords = ['help', '--help', '-h', '-?'];

// Loading yargs takes longer than most commands run, so only help and completion pay for it.
const loadHelp = () => import('./help.js');

function answer(text: string): ExitStatus {
  print(text);
  return 0;
}

async function dispatch([first = 'help', ...words]: string[]): Promise<ExitStatus> {
  if (['--version', '-v', '-V'].includes(first)) return answer(metadata.version);
  if (first === '--get-yargs-completions') {
    return answer((await (await loadHelp()).completions(words.slice(1))).join('\n'));
  }
  if (!helpWords.includes(first)) return runCommand(first, words);
  if (words.length > 0) return runCommand(words[0], ['--help']);
  return answer(await (await loadHelp()).overview());
}

async function runCommand(word: string, words: string[]): Promise<ExitStatus> {
  const listing = findListing(word);
  if (!listing) {
    const names = listings.flatMap(({ name, alias }) => (alias ? [name, alias] : name));
    const hint = didYouMean(word, [...names, '--help', '--version']) || '; see os9kit --help';
    throw new Os9Error(`unknown command "${word}"${hint}`);
  }
  const command = await loadCommand(listing);
  const { given, operands } = splitArguments(words, command);
  if (given.some(({ name }) => name === 'help')) {
    return answer(await (await loadHelp()).commandHelp(listing, command));
  }
  await enableColour();
  return command.run(toInvocation(listing.name, command, given, operands));
}

async function main(): Promise<void> {
  try {
    process.exitCode = await dispatch(process.argv.slice(2));
    flush();
  } catch (error) {
    if (process.env.OS9KIT_DEBUG) throw error;
    note(`os9kit: ${explain(error)}`);
    annotate({ severity: 'error', message: explain(error) });
    process.exitCode = error instanceof FaultError ? 1 : 2;
  }
}

void main();
