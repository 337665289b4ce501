import { toLatin1 } from '../../os9/text.js';
import { longSize } from '../guest-record.js';

/** Announces the offset of the program's name, which becomes argv[0]. */
const nameMark = '\xFC\x01';

/**
 * A parameter area as Microware's shell makes it. It starts with the arguments as one line, ended
 * by a NUL and mostly a CR, which is what an assembler program reads. After the environment and the
 * program's name come the offsets from which a C program makes `argv` and `environ`.
 */
export function parameterArea(name: string, args: string[], environment: string[]): Uint8Array {
  const variables = environment.map((variable) => `${variable} `).join('');
  const line = padded(args.length > 0 ? `${args.join(' ')}\0\r` : '\r', variables.length);
  const strings = `${(line + variables).slice(0, -1)}\0`;
  const nameOffset = strings.length + nameMark.length + longSize;
  return Buffer.concat([
    toLatin1(strings + nameMark),
    longs([nameOffset]),
    toLatin1(`${padded(`${name}\0`)}\0\r`),
    // The leading 0 is room for argv[0].
    longs([0, ...offsetsOf(args, 0), 0, ...offsetsOf(environment, line.length), 0]),
  ]);
}

function longs(values: number[]): Uint8Array {
  const bytes = Buffer.alloc(values.length * longSize);
  values.forEach((value, index) => bytes.writeUInt32BE(value, index * longSize));
  return bytes;
}

/** To an even length, counting what follows. */
function padded(text: string, following = 0): string {
  return (text.length + following) % 2 === 0 ? text : `${text}\0`;
}

/** Where each string starts, when one character follows each. */
function offsetsOf(strings: string[], start: number): number[] {
  let next = start;
  return strings.map(({ length }) => (next += length + 1) - length - 1);
}
