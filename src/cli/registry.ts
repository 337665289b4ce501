import type { Command } from './command.js';

export interface Listing {
  name: string;
  alias?: string;
  summary: string;
  /** A command's code is evaluated only when it is called, which keeps every start short. */
  load: () => Promise<{ default: unknown }>;
}

export const listings: Listing[] = [
  {
    name: 'new',
    summary: 'Start a project that builds and boots',
    load: () => import('./commands/new.js'),
  },
  {
    name: 'build',
    summary: "Build a project's image, or one module from sources",
    load: () => import('./commands/build.js'),
  },
  {
    name: 'r68',
    summary: 'Assemble a source to a relocatable object',
    load: () => import('./commands/r68.js'),
  },
  {
    name: 'l68',
    summary: 'Link objects and libraries to a module',
    load: () => import('./commands/l68.js'),
  },
  {
    name: 'disasm',
    summary: "Disassemble a module's code",
    load: () => import('./commands/disasm.js'),
  },
  {
    name: 'ident',
    summary: 'Identify modules and check their CRCs',
    load: () => import('./commands/ident.js'),
  },
  {
    name: 'fixmod',
    summary: 'Check, repair or edit modules',
    load: () => import('./commands/fixmod.js'),
  },
  {
    name: 'os9gen',
    summary: 'Make, check and install a bootfile',
    load: () => import('./commands/os9gen.js'),
  },
  {
    name: 'binex',
    summary: 'Convert a binary file to S-records',
    load: () => import('./commands/binex.js'),
  },
  {
    name: 'exbin',
    summary: 'Convert S-records to a binary file',
    load: () => import('./commands/exbin.js'),
  },
  {
    name: 'format',
    summary: 'Make an empty disk image',
    load: () => import('./commands/format.js'),
  },
  {
    name: 'dir',
    alias: 'ls',
    summary: 'List a directory',
    load: () => import('./commands/dir.js'),
  },
  { name: 'list', alias: 'cat', summary: 'Print files', load: () => import('./commands/list.js') },
  {
    name: 'copy',
    alias: 'cp',
    summary: 'Copy files into, out of or between images',
    load: () => import('./commands/copy.js'),
  },
  { name: 'del', alias: 'rm', summary: 'Delete files', load: () => import('./commands/del.js') },
  {
    name: 'deldir',
    summary: 'Delete directories with all that they hold',
    load: () => import('./commands/deldir.js'),
  },
  {
    name: 'makdir',
    alias: 'mkdir',
    summary: 'Make directories',
    load: () => import('./commands/makdir.js'),
  },
  {
    name: 'rename',
    alias: 'mv',
    summary: 'Rename or move a file or directory',
    load: () => import('./commands/rename.js'),
  },
  {
    name: 'attr',
    summary: 'Show or change attributes, owner and date',
    load: () => import('./commands/attr.js'),
  },
  { name: 'free', summary: 'Show the free space', load: () => import('./commands/free.js') },
  {
    name: 'dcheck',
    summary: 'Check or repair the file structure',
    load: () => import('./commands/dcheck.js'),
  },
  {
    name: 'undel',
    summary: 'List or recover deleted files',
    load: () => import('./commands/undel.js'),
  },
  { name: 'reveal', summary: 'Say what owns a sector', load: () => import('./commands/reveal.js') },
  {
    name: 'mount',
    summary: 'Mount an image through FUSE',
    load: () => import('./commands/mount.js'),
  },
  {
    name: 'boot',
    summary: 'Boot an image in the emulator and test it',
    load: () => import('./commands/boot.js'),
  },
  {
    name: 'run',
    summary: 'Run an OS-9 program on the built-in kernel',
    load: () => import('./commands/run.js'),
  },
  {
    name: 'completion',
    summary: 'Print the completion script for bash or zsh',
    load: () => import('./commands/completion.js'),
  },
];

export function findListing(word: string): Listing | undefined {
  return listings.find(({ name, alias }) => word === name || word === alias);
}

export async function loadCommand({ load }: Listing): Promise<Command> {
  return (await load()).default as Command;
}
