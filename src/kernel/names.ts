import { fail, type Call } from './call.js';
import type { GuestMemory } from './guest-memory.js';

const slash = 0x2f;

/** Whether a name may hold this character. */
export function isNameCharacter(code: number): boolean {
  return /[\w.$]/.test(String.fromCharCode(code));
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
  const name = memory.string(start, isNameCharacter);
  return { name, start, end: start + name.length };
}

/** The name at (a0), which must be one and no pathlist. */
export function nameArgument({ memory, registers }: Call): string {
  const name = memory.string(registers.a[0], isNameCharacter);
  return name === '' ? fail('E$BNam') : name;
}

/** The module name or pathlist at (a0). */
export function pathlistArgument({ memory, registers }: Call): string {
  return memory.string(
    registers.a[0],
    (code) => isNameCharacter(code) || '/@'.includes(String.fromCharCode(code)),
  );
}
