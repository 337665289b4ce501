import { accessModes, publicShift } from '../../os9/constants.js';
import { fail } from '../call.js';
import type { Process } from '../process.js';

const { Read_, Write_, Exec_ } = accessModes;
const accessBits = Read_ | Write_ | Exec_;

interface Ownership {
  group: number;
  user: number;
}

export interface Protection extends Ownership {
  attributes: number;
}

/** A file has one byte each for its group and user. */
export function ownershipOf({ user }: Process): Ownership {
  return { group: (user >>> 16) & 0xff, user: user & 0xff };
}

/** The whole of a file's group counts as its owner, and so does group 0. */
export function isOwner(process: Process, file: Ownership): boolean {
  const { group } = ownershipOf(process);
  return group === 0 || group === file.group;
}

export function requireAccess(process: Process, file: Protection, mode: number): void {
  const allowed = isOwner(process, file) ? file.attributes : file.attributes >> publicShift;
  if (mode & accessBits & ~allowed) fail('E$FNA');
}
