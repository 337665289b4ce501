import { Os9Error } from '../os9/error.js';
import { parseInteger } from '../os9/numbers.js';

/** The bits of FD_ATT from the top down, under the names that `attr` gives them. */
export const attributeBits = {
  d: 0x80,
  s: 0x40,
  pe: 0x20,
  pw: 0x10,
  pr: 0x08,
  e: 0x04,
  w: 0x02,
  r: 0x01,
} as const;

const { d, pe, pw, pr, e, w, r } = attributeBits;
export const defaultAttributes = {
  file: pr | w | r,
  program: pe | pr | e | w | r,
  directory: d | pe | pw | pr | e | w | r,
};

export interface Owner {
  group: number;
  user: number;
}

/** As `dir -e` shows them: `d-ewrewr`. */
export function formatAttributes(attributes: number): string {
  return Object.entries(attributeBits)
    .map(([name, bit]) => (attributes & bit ? name.at(-1) : '-'))
    .join('');
}

/**
 * Reads `--e-rewr` or `$2F`, which say every bit, or a list such as `e,pe,npw` that sets and
 * clears bits of `base`.
 */
export function parseAttributes(text: string, base: number): number {
  const bits: Record<string, number> = attributeBits;
  const words = text.trim().toLowerCase();
  if (/^(\$|0x)/.test(words)) return parseInteger(words, 'attributes', 0xff);
  if (/^[d-][s-]([e-][w-][r-]){2}$/.test(words)) {
    return Object.values(bits).reduce((all, bit, at) => (words[at] === '-' ? all : all | bit), 0);
  }
  if (!/^([ ,]*n?(p?[ewr]|s))+$/.test(words)) {
    const forms = 'a list such as e,pe,npw, or all eight as in --e-rewr';
    throw new Os9Error(`"${text}" does not name attributes; give ${forms}`);
  }
  return [...words.matchAll(/(n?)(p?[a-z])/g)].reduce(
    (all, [, clear, name]) => (clear ? all & ~bits[name] : all | bits[name]),
    base,
  );
}

export function formatOwner({ group, user }: Owner): string {
  return `${group}.${user}`;
}

export function parseOwner(text: string): Owner {
  const [group, user] = /^(\d+)\.(\d+)$/.exec(text.trim())?.slice(1).map(Number) ?? [NaN, NaN];
  if (group <= 0xff && user <= 0xff) return { group, user };
  throw new Os9Error(`owner "${text}" is not GROUP.USER, each from 0 to 255`);
}
