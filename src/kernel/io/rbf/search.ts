// From a pathlist to a directory entry.
import { accessModes } from '../../../os9/constants.js';
import { attributeBits } from '../../../rbf/attributes.js';
import type { Entry } from '../../../rbf/directory.js';
import { nameFault, splitPath } from '../../../rbf/names.js';
import { fail } from '../../call.js';
import type { OpenRequest } from '../file-manager.js';
import { requireAccess } from '../permissions.js';
import { readHead, type FileSystem } from './file-system.js';

/** The last name of a pathlist, in the directory that the others lead to. */
export interface Place {
  directory: number;
  name: string;
  /** Absent where no file has the name. */
  entry?: Entry;
}

export function search(disk: FileSystem, request: OpenRequest): Place {
  const start = request.directory ?? disk.rootSector;
  let place: Place = { directory: 0, name: '', entry: { name: '', sector: start, position: 0 } };
  for (const name of request.pathlist.names.flatMap(stepsOf)) {
    const directory = (place.entry ?? fail('E$PNNF')).sector;
    const head = readHead(disk, directory);
    if (!(head.attributes & attributeBits.d)) fail('E$PNNF');
    requireAccess(request.call.process, head, accessModes.Read_);
    if (name !== '..' && nameFault(name, false)) fail('E$BPNam');
    place = { directory, name, entry: disk.lookup(directory, name) };
  }
  return place;
}

/** Dots stand for as many levels up, less one. */
function stepsOf(name: string): string[] {
  return /^\.+$/.test(name) ? splitPath(name) : [name];
}
