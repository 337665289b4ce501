import { explain, FaultError, Os9Error } from '../os9/error.js';
import { didYouMean } from '../os9/suggest.js';
import { annotate } from './annotate.js';
import { enableColour } from './colour.js';
import type { ExitStatus } from './command.js';
import { flush, note, print } from './output.js';
import { toInvocation } from './parse.js';
import { listings, loadCommand } from './registry.js';
import { splitArguments } from './spellings.js';

async function dispatch([first = '--help', ...words]: string[]): Promise<ExitStatus> {
  if (first === '--help') {
    print(await (await import('./help.js')).overview());
    return 0;
  }
  const listing = listings.find(({ name, alias }) => first === name || first === alias);
  if (!listing) {
    const names = listings.map(({ name }) => name);
    throw new Os9Error(`unknown command "${first}"${didYouMean(first, names)}`);
  }
  const command = await loadCommand(listing.name);
  const { given, operands } = splitArguments(words, command);
  if (given.some(({ name }) => name === 'help')) {
    print(await (await import('./help.js')).commandHelp(listing, command));
    return 0;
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
