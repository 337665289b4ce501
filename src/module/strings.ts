// Changing the strings of a 68K module. The results are copies, not yet sealed.
import { Os9Error } from '../os9/error.js';
import { roundUp } from '../os9/numbers.js';
import { toLatin1 } from '../os9/text.js';
import { crcSize } from './crc.js';
import { stringAt } from './header.js';

export interface Placed {
  module: Uint8Array;
  /** Where the new content is. */
  offset: number;
}

/** Puts `content` at an even offset before the CRC, and keeps the module's size even. */
export function appendToModule(module: Uint8Array, content: Uint8Array): Placed {
  const bodyEnd = module.length - crcSize;
  const offset = roundUp(bodyEnd, 2);
  const grown = new Uint8Array(roundUp(offset + content.length + crcSize, 2));
  grown.set(module.subarray(0, bodyEnd));
  grown.set(content, offset);
  return { module: grown, offset };
}

/** Overwrites the string at `oldOffset` if `text` fits there, and else appends it. */
export function placeString(module: Uint8Array, text: string, oldOffset?: number): Placed {
  if (/[^ -\xff\t\r\n]/.test(text)) {
    throw new Os9Error(`"${text}" has a character that OS-9 strings cannot hold`);
  }
  const content = toLatin1(`${text}\0`);
  const fits =
    oldOffset !== undefined &&
    oldOffset + content.length <= module.length - crcSize &&
    text.length <= stringAt(module, oldOffset).length;
  if (!fits) return appendToModule(module, content);
  const copy = Uint8Array.from(module);
  copy.set(content, oldOffset);
  return { module: copy, offset: oldOffset };
}
