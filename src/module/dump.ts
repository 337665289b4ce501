import fs from 'node:fs';
import { join } from 'node:path';
import { Os9Error } from '../os9/error.js';
import { makeHostFolder, writeHostFile } from '../os9/host-files.js';
import { foldCase } from '../os9/text.js';

/** Writes each module to a file of its name, and returns the paths. */
export function dumpModules(
  modules: readonly { name: string; bytes: Uint8Array }[],
  folder: string,
  { force = false } = {},
): string[] {
  const taken = new Set<string>();
  const paths = modules.map(({ name }) => join(folder, unusedName(fileNameFor(name), taken)));
  const existing = force ? undefined : paths.find((path) => fs.existsSync(path));
  if (existing) throw new Os9Error(`${existing}: already exists; -f overwrites it`, 'E$CEF');
  makeHostFolder(folder);
  modules.forEach(({ bytes }, index) => writeHostFile(paths[index], bytes));
  return paths;
}

/** A module's name may be any text, and must not lead out of the folder. */
function fileNameFor(name: string): string {
  return name.slice(0, 200).replace(/[^\w.$-]|^\.|^$/g, '_');
}

/** A second `term` becomes `term.2`. */
function unusedName(name: string, taken: Set<string>): string {
  let unused = name;
  for (let copy = 2; taken.has(foldCase(unused)); copy++) unused = `${name}.${copy}`;
  taken.add(foldCase(unused));
  return unused;
}
