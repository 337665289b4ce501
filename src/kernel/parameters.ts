import { toLatin1 } from '../os9/text.js';

const offsetSize = 4;

/** The last argument is only ended by the variable after it, so there always is one. */
const defaultVariable = 'PORT=/term';

/**
 * A parameter area as the shell makes it. It starts with the arguments as one line, which is what
 * an assembler program reads. After the environment come the offsets of both kinds of string,
 * from which a C program makes `argv` and `environ`.
 */
export function parameterArea(args: string[], environment: string[]): Uint8Array {
  const variables = environment.length > 0 ? environment : [defaultVariable];
  const line = `${args.join(' ')}\r`;
  const strings = `${line}${variables.join('\0')}\0\r`;
  const text = strings.length % 2 === 0 ? strings : `${strings}\r`;
  // The leading 0 is room for argv[0].
  const offsets = [0, ...offsetsOf(args, 0), 0, ...offsetsOf(variables, line.length), 0];
  const table = Buffer.alloc(offsets.length * offsetSize);
  offsets.forEach((offset, index) => table.writeUInt32BE(offset, index * offsetSize));
  return Buffer.concat([toLatin1(text), table]);
}

/** Where each string starts, when one character follows each. */
function offsetsOf(strings: string[], start: number): number[] {
  let next = start;
  return strings.map(({ length }) => (next += length + 1) - length - 1);
}
