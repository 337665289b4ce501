import { Os9Error } from '../os9/error.js';
import { decodeLines } from '../os9/text-file.js';

/** A file that a list or the command line names. */
export interface ListEntry {
  /** As it is written, `$(VAR)` and all. */
  entry: string;
  /** The list's location. */
  list?: string;
  line?: number;
}

export type Variables = Record<string, string | undefined>;

const mostEntries = 10_000;

/** The first word of each line that is no comment. Quotes keep a name with blanks together. */
export function parseList(text: Uint8Array, list: string): ListEntry[] {
  const entries = decodeLines(text).flatMap((source, index) => {
    if (source.includes('\0')) throw new Os9Error(`${list}: is a binary file, not a list of names`);
    const match = /^\s*(?:"([^"]+)"|([^\s*#]\S*))/.exec(source);
    return match ? [{ entry: match[1] ?? match[2], list, line: index + 1 }] : [];
  });
  if (entries.length > mostEntries) throw new Os9Error(`${list}: more than ${mostEntries} entries`);
  return entries;
}

/** Replaces `$(NAME)` and `${NAME}`. */
export function expandVariables(entry: string, variables: Variables): string {
  return entry.replace(/\$[({](\w+)[)}]/g, (_, name: string) => {
    const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
    if (value === undefined) throw new Os9Error(`${entry}: the variable ${name} is not set`);
    return value;
  });
}

/** `bootlist:12: `, or nothing for an entry from the command line. */
export function linePrefix({ list, line }: Partial<ListEntry>): string {
  return list === undefined ? '' : `${list}:${line}: `;
}
