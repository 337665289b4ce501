export const carriageReturn = 0x0d;
export const lineFeed = 0x0a;
export const space = 0x20;

/** One character for each byte, as OS-9 names and console output have it. */
export function fromLatin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}

export function toLatin1(text: string): Uint8Array {
  return Buffer.from(text, 'latin1');
}

/** Text that is safe on a terminal: control codes become `\x1B` and the like. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (code) => `\\x${hex(code.charCodeAt(0), 2)}`);
}

/** Upper-case hexadecimal of a 32-bit value, without a prefix. */
export function hex(value: number, digits = 1): string {
  return (value >>> 0).toString(16).toUpperCase().padStart(digits, '0');
}

/** "1 file", "2 files". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

/** OS-9 compares names without case, and folds ASCII letters only. */
export function foldCase(name: string): string {
  return /[\u0080-\uffff]/.test(name)
    ? name.replace(/[A-Z]/g, (letter) => letter.toLowerCase())
    : name.toLowerCase();
}

export function sameName(one: string, other: string): boolean {
  return foldCase(one) === foldCase(other);
}
