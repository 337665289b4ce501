import { foldCase } from '../os9/text.js';

const lastCharacterBit = 0x80;

/** A name as RBF stores it: the last character has its top bit set. */
export function encodeName(name: string): Uint8Array {
  const bytes = new Uint8Array(name.length);
  for (let index = 0; index < name.length; index++) bytes[index] = name.charCodeAt(index);
  bytes[name.length - 1] |= lastCharacterBit;
  return bytes;
}

/** Stops at the marked character, because a rename leaves the tail of the old name behind. */
export function decodeName(bytes: Uint8Array): string {
  let name = '';
  for (const byte of bytes) {
    if (byte === 0) break;
    name += String.fromCharCode(byte & ~lastCharacterBit);
    if (byte & lastCharacterBit) break;
  }
  return name;
}

/** The 68K gave the last byte of the name to the sector number. */
export function longestName(is6809: boolean): number {
  return is6809 ? 29 : 28;
}

/** Why a new file cannot have this name, if it cannot. */
export function nameFault(name: string, is6809: boolean): string | undefined {
  const longest = longestName(is6809);
  // NitrOS-9 added the hyphen.
  const foreign = (is6809 ? /[^\w.$-]/u : /[^\w.$]/u).exec(name);
  if (foreign) return `a name cannot hold "${foreign[0]}"; use letters, digits, _ . and $`;
  if (name.length > longest) return `the name has ${name.length} characters; ${longest} fit`;
  return /[a-z\d]/i.test(name) ? undefined : 'a name needs a letter or a digit';
}

/** `name`, or if that is taken, the first of `name_2`, `name_3` and so on that is not. */
export function unusedName(name: string, isTaken: (name: string) => boolean): string {
  let unused = name;
  for (let number = 2; isTaken(unused); number++) {
    unused = `${name.slice(0, longestName(false) - `_${number}`.length)}_${number}`;
  }
  return unused;
}

export function compareNames(one: string, other: string): number {
  const [first, second] = [foldCase(one), foldCase(other)];
  return Number(first > second) - Number(first < second);
}

export function isDotName(name: string): boolean {
  return name === '.' || name === '..';
}

/** The names along a path. As on OS-9, `...` is two levels up. */
export function splitPath(path: string): string[] {
  const names: string[] = [];
  for (const name of path.split(/[/\\]/)) {
    if (!/^\.*$/.test(name)) names.push(name);
    else for (let dots = 1; dots < name.length; dots++) names.push('..');
  }
  return names;
}

export function joinPath(directory: string, name: string): string {
  return directory === '' || directory.endsWith('/') ? directory + name : `${directory}/${name}`;
}

export function hasWildcard(path: string): boolean {
  return /[*?]/.test(path);
}

/** Matches `*` and `?` without case, in time that no pattern can blow up. */
export function matchesWildcard(pattern: string, name: string): boolean {
  const [wanted, text] = [foldCase(pattern), foldCase(name)];
  let [at, star, resume] = [0, -1, 0];
  for (let index = 0; index < text.length;) {
    if (wanted[at] === '*') [star, resume] = [at++, index];
    else if (wanted[at] === '?' || wanted[at] === text[index]) [at, index] = [at + 1, index + 1];
    else if (star >= 0) [at, index] = [star + 1, ++resume];
    else return false;
  }
  return /^\**$/.test(wanted.slice(at));
}
