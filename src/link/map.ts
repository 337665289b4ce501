import type { Section } from '../module/object.js';
import { hex, printable } from '../os9/text.js';
import type { GlobalSymbol } from './globals.js';
import type { Placement } from './placement.js';

export interface MapOptions {
  /** Leave out the symbols, and list the psects only. */
  brief?: boolean;
  /** Order the symbols by name instead of by address. */
  alphabetical?: boolean;
}

/** l68's abbreviations: in a psect's line, and beside a symbol. */
const sectionNames: Record<Section, [string, string]> = {
  code: ['C', 'COD'],
  storage: ['M', 'MEM'],
  data: ['D', 'DAT'],
  remoteStorage: ['RM', 'RME'],
  remoteData: ['RD', 'RDA'],
};

type Entry = [string, GlobalSymbol];

/** Where each psect and global symbol went. Variables are given without the bias of a6. */
export function linkMap(
  { placed }: Placement,
  globals: ReadonlyMap<string, GlobalSymbol>,
  { brief, alphabetical }: MapOptions = {},
): string {
  const kindOf = ([, { section }]: Entry) => (section ? sectionNames[section][1] : 'ABS');
  const byName = (one: Entry, other: Entry) => (one[0] < other[0] ? -1 : 1);
  const byAddress = (one: Entry, other: Entry) =>
    kindOf(one).localeCompare(kindOf(other), 'en') || one[1].value - other[1].value;
  const symbolLines = new Map<GlobalSymbol['owner'], string[]>();
  for (const entry of brief ? [] : [...globals].sort(alphabetical ? byName : byAddress)) {
    const [name, { owner, value }] = entry;
    const lines = symbolLines.get(owner) ?? [];
    symbolLines.set(owner, lines);
    lines.push(`    ${name.padEnd(24)} ${kindOf(entry)} ${hex(value, 8)}`);
  }
  const lines = placed.flatMap(({ object, starts }) => [
    `'${object.name}' psect from file: ${object.file}`,
    Object.entries(sectionNames)
      .map(([section, [letters]]) => `  ${letters}:${hex(starts[section as Section], 8)}`)
      .join(''),
    ...(symbolLines.get(object) ?? []),
  ]);
  const commons = symbolLines.get(undefined);
  if (commons) lines.push('common blocks', ...commons);
  return lines.map((line) => `${printable(line)}\n`).join('');
}
