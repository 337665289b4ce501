import { fail } from '../call.js';

/** A pathlist taken apart: `/d0/CMDS/dir`, `../x`, `/d0@`. */
export interface Pathlist {
  /** Absent where the pathlist starts from a current directory. */
  device?: string;
  /** Whether `@` asks for the whole device. */
  raw: boolean;
  names: string[];
}

const pathlistSyntax = /^(?:\/([^/@]+))?(@)?(.*)$/s;

/** Takes apart text that holds only name characters, `/` and `@`. */
export function parsePathlist(text: string): Pathlist {
  const [, device, raw, rest] = pathlistSyntax.exec(text) as (string | undefined)[];
  const names = rest ? rest.split('/') : [];
  if (device !== undefined || raw) {
    if (names.shift()) fail('E$BPNam');
  } else if (names.length === 0) fail('E$BPNam');
  if (names.some((name) => name === '' || name.includes('@'))) fail('E$BPNam');
  return { device, raw: raw !== undefined, names };
}
