import { existsSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onHostFile, Os9Error } from '../os9/error.js';
import { makeHostFolder } from '../os9/host-files.js';
import { starterFiles } from './embedded.js';

/** Writes the starter project into `folder`, over no existing file. Returns the files written. */
export function createProject(folder: string): string[] {
  if (existsSync(folder) && !statSync(folder).isDirectory()) {
    throw new Os9Error(`${folder}: is a file; choose another name`, 'E$CEF');
  }
  // A repository often has a .gitignore before it has anything else.
  const names = Object.keys(starterFiles).filter(
    (name) => name !== '.gitignore' || !existsSync(join(folder, name)),
  );
  const taken = names.map((name) => join(folder, name)).find((path) => existsSync(path));
  if (taken !== undefined) {
    throw new Os9Error(`${taken}: already exists; choose another folder`, 'E$CEF');
  }
  for (const name of names) {
    const path = join(folder, name);
    makeHostFolder(dirname(path));
    onHostFile(path, () => writeFileSync(path, starterFiles[name], { flag: 'wx' }));
  }
  return names;
}
