import type { Command } from './command.js';

export interface Listing {
  name: string;
  alias?: string;
  summary: string;
}

export const listings: Listing[] = [
  { name: 'new', summary: 'Start a project that builds and boots' },
  { name: 'build', summary: "Build a project's image, or one module from sources" },
  { name: 'r68', summary: 'Assemble a source to a relocatable object' },
  { name: 'l68', summary: 'Link objects and libraries to a module' },
  { name: 'disasm', summary: "Disassemble a module's code" },
  { name: 'ident', summary: 'Identify modules and check their CRCs' },
  { name: 'fixmod', summary: 'Check, repair or edit modules' },
  { name: 'os9gen', summary: 'Make, check and install a bootfile' },
  { name: 'binex', summary: 'Convert a binary file to S-records' },
  { name: 'exbin', summary: 'Convert S-records to a binary file' },
  { name: 'format', summary: 'Make an empty disk image' },
  { name: 'dir', alias: 'ls', summary: 'List a directory' },
  { name: 'list', alias: 'cat', summary: 'Print files' },
  { name: 'copy', alias: 'cp', summary: 'Copy files into, out of or between images' },
  { name: 'del', alias: 'rm', summary: 'Delete files' },
  { name: 'deldir', summary: 'Delete directories with all that they hold' },
  { name: 'makdir', alias: 'mkdir', summary: 'Make directories' },
  { name: 'rename', alias: 'mv', summary: 'Rename or move a file or directory' },
  { name: 'attr', summary: 'Show or change attributes, owner and date' },
  { name: 'free', summary: 'Show the free space' },
  { name: 'dcheck', summary: 'Check or repair the file structure' },
  { name: 'undel', summary: 'List or recover deleted files' },
  { name: 'reveal', summary: 'Say what owns a sector' },
  { name: 'mount', summary: 'Mount an image through FUSE' },
  { name: 'boot', summary: 'Boot an image in the emulator and test it' },
  { name: 'run', summary: 'Run an OS-9 program on the built-in kernel' },
  { name: 'completion', summary: 'Print the completion script for bash or zsh' },
];

export function findListing(word: string): Listing | undefined {
  return listings.find(({ name, alias }) => word === name || word === alias);
}

export async function loadCommand(name: string): Promise<Command> {
  return ((await import(`./commands/${name}.ts`)) as { default: Command }).default;
}
