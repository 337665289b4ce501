import { fail, type Call } from './call.js';
import type { GuestMemory } from './guest-memory.js';

const slash = 0x2f;

function isNameCharacter(code: number): boolean {
  return /[\w.$]/.test(String.fromCharCode(code));
}

/** Empty unless it has a letter or a digit. */
function nameAt(memory: GuestMemory, address: number): string {
  const name = memory.string(address, isNameCharacter);
  return /[a-z\d]/i.test(name) ? name : '';
}

export interface ParsedName {
  /** Empty where there is none. */
  name: string;
  /** Past a leading slash. */
  start: number;
  end: number;
}

/** One element of a pathlist, as F$PrsNam finds it. */
export function parseName(memory: GuestMemory, address: number): ParsedName {
  const start = memory.read8(address) === slash ? address + 1 : address;
  const name = nameAt(memory, start);
  return { name, start, end: start + name.length };
}

/** The name at (a0), which must be one and no pathlist. */
export function nameArgument({ memory, registers }: Call): string {
  const name = nameAt(memory, registers.a[0]);
  return name === '' ? fail('E$BNam') : name;
}

/** The module name or pathlist at (a0). */
export function pathlistArgument({ memory, registers }: Call): string {
  return memory.string(
    registers.a[0],
    (code) => isNameCharacter(code) || '/@'.includes(String.fromCharCode(code)),
  );
}
