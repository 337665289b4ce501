import { decodeText, detectEncoding } from '../os9/text-file.js';
import { fromLatin1, space, toLatin1 } from '../os9/text.js';

const utf8Mark = /^\xef\xbb\xbf/;
/** Bell, backspace, tab, the line and page ends, the DOS end mark and escape. */
const controlsOfText = new Set(toLatin1('\x07\b\t\n\v\f\r\x1a\x1b'));
const dosEndMark = '\x1a';

/** Whether the bytes can be text in an 8-bit encoding. */
function looksLikeText(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte >= space || controlsOfText.has(byte));
}

/**
 * A host text with OS-9's line end, CR, and without a byte-order mark or DOS end mark. UTF-16
 * becomes UTF-8; no other character changes. What is not text comes back as it is.
 */
export function toOs9Text(bytes: Uint8Array): Uint8Array {
  const narrow = detectEncoding(bytes).startsWith('utf-16') ? fromUtf16(bytes) : bytes;
  if (!narrow || !looksLikeText(narrow)) return bytes;
  const text = fromLatin1(narrow).replace(utf8Mark, '');
  let end = text.length;
  while (text[end - 1] === dosEndMark) end--;
  return toLatin1(text.slice(0, end).replace(/\r{0,2}\n/g, '\r'));
}

/** An OS-9 text with LF line ends. What is not text comes back as it is. */
export function toHostText(bytes: Uint8Array): Uint8Array {
  return looksLikeText(bytes) ? toLatin1(fromLatin1(bytes).replace(/\r\n?/g, '\n')) : bytes;
}

/** Without a byte-order mark, only what decodes to Latin letters is taken for UTF-16. */
function fromUtf16(bytes: Uint8Array): Uint8Array | undefined {
  const text = decodeText(bytes);
  const hasMark = bytes[0] !== 0 && bytes[1] !== 0;
  return hasMark || !/[\u0250-\u1fff\u2100-\uffff]/.test(text) ? Buffer.from(text) : undefined;
}
