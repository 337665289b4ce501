import { toLatin1 } from '../../os9/text.js';

const offsetSize = 4;

/**
 * A parameter area as Microware's shell makes it. It starts with the arguments as one line, ended
 * by a NUL and a CR, which is what an assembler program reads. After the environment come the
 * offsets of both kinds of string, from which a C program makes `argv` and `environ`.
 */
export function parameterArea(args: string[], environment: string[]): Uint8Array {
  const line = `${joined(args)}\r`;
  const strings = `${line}${joined(environment)}\r`;
  const text = strings.length % 2 === 0 ? strings : `${strings}\r`;
  // The leading 0 is room for argv[0].
  const offsets = [0, ...offsetsOf(args, 0), 0, ...offsetsOf(environment, line.length), 0];
  const table = Buffer.alloc(offsets.length * offsetSize);
  offsets.forEach((offset, index) => table.writeUInt32BE(offset, index * offsetSize));
  return Buffer.concat([toLatin1(text), table]);
}

function joined(strings: string[]): string {
  return strings.length > 0 ? `${strings.join(' ')}\0` : '';
}

/** Where each string starts, when one character follows each. */
function offsetsOf(strings: string[], start: number): number[] {
  let next = start;
  return strings.map(({ length }) => (next += length + 1) - length - 1);
}
