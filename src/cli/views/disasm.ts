import type { ListedLine } from '../../cpu/list-code.js';
import { hex, printable } from '../../os9/text.js';
import { colour } from '../colour.js';
import { print } from '../output.js';

export interface Listing {
  file: string;
  module?: string;
  /** Each with its bytes in hexadecimal. */
  lines: (ListedLine & { bytes: string })[];
}

const wordsShown = 4;

export function withBytes(code: Uint8Array, lines: ListedLine[]): Listing['lines'] {
  const buffer = Buffer.from(code.buffer, code.byteOffset, code.length);
  return lines.map((line) => ({
    ...line,
    bytes: buffer.toString('hex', line.address, line.address + line.length).toUpperCase(),
  }));
}

export function printListing({ file, module, lines }: Listing): void {
  print(`* ${printable(module === undefined ? file : `${module} in ${file}`)}`);
  for (const { address, bytes, label = '', text } of lines) {
    const words = bytes.match(/.{1,4}/g) ?? [];
    const shown = words.slice(0, wordsShown).join(' ') + (words.length > wordsShown ? '+' : '');
    const margin = colour.faint(`${hex(address, 5)} ${shown.padEnd(5 * wordsShown)}`);
    print(`${margin} ${label.padEnd(7)} ${text}`);
  }
}
