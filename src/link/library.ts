import type { RelocatableObject } from '../module/object.js';
import { Os9Error } from '../os9/error.js';
import { isLibgen, readLibgen } from './libgen.js';
import { isRof, readRofs } from './rof.js';

/** The psects of a library file. */
export interface Library {
  members: RelocatableObject[];
  /** Made by libgen, which lets the members need each other in any order. */
  isIndexed?: boolean;
}

/** Whether a file holds psects: one ROF, several end to end, or libgen's form. */
export function holdsObjects(content: Uint8Array): boolean {
  return isRof(content) || isLibgen(content);
}

export function readLibrary(file: string, content: Uint8Array): Library {
  if (isLibgen(content)) return { members: readLibgen(file, content), isIndexed: true };
  if (isRof(content)) return { members: readRofs(file, content) };
  throw new Os9Error(`${file}: is no ROF or library; make one from a source with os9kit r68`);
}
