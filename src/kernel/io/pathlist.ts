import { space } from '../../os9/text.js';
import { fail, type Call } from '../call.js';

/** A pathlist taken apart: `/d0/CMDS/dir`, `../x`, `/d0@`. */
export interface Pathlist {
  /** Absent where the pathlist starts from a current directory. */
  device?: string;
  /** Whether `@` asks for the whole device. */
  raw: boolean;
  /** Not yet checked, since each file manager has its own error for a bad one. */
  names: string[];
}

/** The text at (a0), up to a blank or a control character. */
export function pathlistText({ memory, registers }: Call): string {
  return memory.string(registers.a[0], (code) => code > space);
}

export function parsePathlist(text: string): Pathlist {
  if (text === '') fail('E$BPNam');
  const device = text.startsWith('/') ? (/^\/([\w.$]+)/.exec(text) ?? fail('E$BNam')) : undefined;
  // An @ ends the pathlist wherever it stands.
  const [rest, afterMark] = text.slice(device?.[0].length).split('@') as [string, string?];
  if (rest === '') return { device: device?.[1], raw: afterMark !== undefined, names: [] };
  if (device && !rest.startsWith('/')) fail('E$BPNam');
  return { device: device?.[1], raw: false, names: rest.slice(device ? 1 : 0).split('/') };
}
