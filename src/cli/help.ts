import yargs from 'yargs/yargs';
import type { Command } from './command.js';
import { listings, type Listing } from './registry.js';

function helpWriter() {
  return yargs([]).scriptName('os9kit').detectLocale(false).version(false).wrap(100);
}

export function overview(): Promise<string> {
  const help = helpWriter().usage('Usage: os9kit COMMAND [OPTION...] [ARGUMENT...]');
  for (const { name, alias, summary } of listings) {
    help.command(alias ? [name, alias] : name, summary);
  }
  return help.getHelp();
}

export function commandHelp({ name, summary }: Listing, command: Command): Promise<string> {
  const help = helpWriter().usage(`Usage: os9kit ${name} ${command.usage}\n\n${summary}`);
  for (const [key, { describe, short }] of Object.entries(command.options)) {
    help.option(key, { describe, alias: short });
  }
  for (const [line, effect] of command.examples) help.example(`os9kit ${line}`, effect);
  return help.getHelp();
}
