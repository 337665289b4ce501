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

/** The CRC and the zero byte that linkers put before it. */
export const trailerSize = crcSize + 1;

/** Overwrites the string at `offset`, if `text` is no longer. */
export function overwriteString(
  module: Uint8Array,
  text: string,
  offset: number,
): Placed | undefined {
  const content = encode(text);
  const isInside = offset + content.length <= module.length - crcSize;
  if (!isInside || text.length > stringAt(module, offset).length) return undefined;
  const copy = Uint8Array.from(module);
  copy.set(content, offset);
  return { module: copy, offset };
}

/** Puts `text` after the first `bodySize` bytes, in whole longs, and a new trailer after that. */
export function appendString(
  module: Uint8Array,
  text: string,
  bodySize = module.length - crcSize,
): Placed {
  const content = encode(text);
  const offset = roundUp(bodySize, 2);
  const grown = new Uint8Array(offset + roundUp(content.length, 4) + trailerSize);
  grown.set(module.subarray(0, bodySize));
  grown.set(content, offset);
  return { module: grown, offset };
}

function encode(text: string): Uint8Array {
  if (/[^ -\xff\t\r\n]/.test(text)) {
    throw new Os9Error(`"${text}" has a character that OS-9 strings cannot hold`);
  }
  return toLatin1(`${text}\0`);
}
