// The ways to write the value of a field of init or of a descriptor.
import { Os9Error } from '../os9/error.js';
import { parseInteger, parseSize } from '../os9/numbers.js';

/** Numbers may also be text: `$1F`, `0x1F`, `4M`, `on`, `off`, `^C`. A list is for module names. */
export type FieldValue = number | string | boolean | readonly string[];

/** The rate that each code of an SCF descriptor's `baud` field selects. */
export const baudRates = [
  50, 75, 110, 134, 150, 300, 600, 1200, 1800, 2000, 2400, 3600, 4800, 7200, 9600, 19200, 38400,
];

const switches: Record<string, number> = { on: 1, true: 1, yes: 1, off: 0, false: 0, no: 0 };
const externalClock = 0xff;
const controlMask = 0x1f;

/** The number to store in a field. */
export function toNumber(
  field: { name: string; size: number; unit: number },
  value: FieldValue,
): number {
  const { name, size, unit } = field;
  const text = String(value);
  const largest = (2 ** (8 * size) - 1) * unit;
  if (name === 'baud' && /^\d+$/.test(text)) return baudCode(Number(text));
  if (/^\^[@-_]$/i.test(text)) return text.charCodeAt(1) & controlMask;
  if (Object.hasOwn(switches, text.toLowerCase())) return switches[text.toLowerCase()];
  const plain = /^[\d.]+[kmg]/i.test(text) ? parseSize(text, name) : text;
  const number = parseInteger(String(plain), name, largest);
  if (number % unit !== 0) throw new Os9Error(`${name}: ${text} is not a multiple of ${unit}`);
  return number / unit;
}

/** What is too large for one of the usual codes was meant as a rate. */
function baudCode(given: number): number {
  if (given < baudRates[0] || given === externalClock) return given;
  if (baudRates.includes(given)) return baudRates.indexOf(given);
  const cure = `use ${baudRates.join(', ')}, or your driver's code as in "$11"`;
  throw new Os9Error(`baud: OS-9 has no code for ${given} baud; ${cure}`);
}

export function toText(name: string, value: FieldValue): string {
  if (typeof value === 'string') return value;
  if (Array.isArray(value) && value.every((item) => typeof item === 'string'))
    return value.join(' ');
  throw new Os9Error(`${name}: ${JSON.stringify(value)} is not text`);
}
