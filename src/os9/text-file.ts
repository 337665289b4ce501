import { isUtf8 } from 'node:buffer';
import { fromLatin1 } from './text.js';

export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'latin1';

/** Goes by the byte-order mark; without one, by where the zero bytes are and by UTF-8's rules. */
export function detectEncoding(bytes: Uint8Array): TextEncoding {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (bytes.length >= 2 && bytes.length % 2 === 0) {
    if (first !== 0 && second === 0) return 'utf-16le';
    if (first === 0 && second !== 0) return 'utf-16be';
  }
  return isUtf8(bytes) ? 'utf-8' : 'latin1';
}

/** A text file however it was saved, with LF line ends and no byte-order mark or DOS end mark. */
export function decodeText(bytes: Uint8Array): string {
  const text = decodeAs(detectEncoding(bytes), bytes).replace(/^\uFEFF/, '');
  const dosEnd = text.endsWith('\x1a') ? text.indexOf('\x1a') : text.length;
  return text.slice(0, dosEnd).replace(/\r{0,2}\n|\r/g, '\n');
}

/** The lines of a text file; a final line end is optional. */
export function decodeLines(bytes: Uint8Array): string[] {
  const lines = decodeText(bytes).split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

function decodeAs(encoding: TextEncoding, bytes: Uint8Array): string {
  if (encoding === 'latin1') return fromLatin1(bytes);
  if (encoding === 'utf-8') return Buffer.from(bytes).toString('utf8');
  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return (encoding === 'utf-16be' ? units.swap16() : units).toString('utf16le');
}
