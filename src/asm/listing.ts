import type { FilledSection } from '../module/object.js';
import { hex, printable } from '../os9/text.js';
import type { ListingOptions } from './options.js';
import type { Pass } from './pass.js';
import { readable, type SourceLine } from './source.js';
import type { Statement } from './statement.js';
import { sectionOf, type Value } from './value.js';

interface Entry {
  line: SourceLine;
  inMacro: boolean;
  label?: string;
  /** The address of the line's bytes, or the value of its label. */
  value?: number;
  bytes?: { section: FilledSection; start: number; end: number };
  firstReference?: number;
  hasExternal?: boolean;
}

const bytesPerRow = 8;
const bytesWidth = (bytesPerRow / 2) * 5;

/** The letters of `opt` that steer the listing. */
const switches = { l: 'on', x: 'macroExpansions', c: 'conditionals', g: 'allBytes' } as const;

/** Records the lines of a pass, and sets them out beside what they generated. */
export class Listing {
  private readonly entries: Entry[] = [];
  private readonly shown: ListingOptions & { on: boolean };

  constructor(options: ListingOptions) {
    this.shown = { ...options, on: true };
  }

  /** Called before a line is assembled. */
  open(pass: Pass, statement: Statement, isConditional: boolean): Entry | undefined {
    const { line, origin, section, output, references } = pass;
    const inMacro = origin?.inMacro ?? false;
    if (statement.mnemonic === 'opt' && !isConditional) this.steer(statement);
    if (!this.shown.on || line.file.startsWith('<')) return undefined;
    if (inMacro && !this.shown.macroExpansions) return undefined;
    if (isConditional && !this.shown.conditionals) return undefined;
    const entry: Entry = { line, inMacro, firstReference: references.length };
    if (!isConditional) entry.label = statement.label;
    entry.bytes = { section, start: output.length, end: output.length };
    this.entries.push(entry);
    return entry;
  }

  /** Called after it. A macro call shows the bytes of its expansion, unless that is listed. */
  close(entry: Entry, pass: Pass): void {
    const symbol = entry.label === undefined ? undefined : pass.symbols.entries.get(entry.label);
    entry.value = symbol?.line === entry.line ? symbol.value.offset : undefined;
    const { bytes } = entry;
    if (!bytes || entry !== this.entries.at(-1)) return;
    bytes.end = pass.sections[bytes.section].length;
    // Leave out the byte that aligned the statement.
    if (pass.location.offset === bytes.start + 1 && bytes.end > bytes.start + 1) bytes.start++;
    if (bytes.end > bytes.start) entry.value = bytes.start;
    entry.hasExternal = pass.references
      .slice(entry.firstReference)
      .some(({ target }) => target.symbol !== undefined);
  }

  addDefinition(pass: Pass, lines: SourceLine[]): void {
    if (!this.shown.on || pass.origin?.inMacro) return;
    for (const line of lines) this.entries.push({ line, inMacro: false });
  }

  text(pass: Pass): string {
    const { code, data, remoteData } = pass.sections;
    const contents = {
      code: code.toBytes(),
      data: data.toBytes(),
      remoteData: remoteData.toBytes(),
    };
    let file: string | undefined;
    const rows = (this.shown.lines === false ? [] : this.entries).flatMap((entry) => {
      const isNewFile = !entry.inMacro && entry.line.file !== file;
      if (isNewFile) file = entry.line.file;
      const { section, start, end } = entry.bytes ?? { section: 'code', start: 0, end: 0 };
      const rows = this.rows(entry, contents[section].subarray(start, end));
      return isNewFile ? [`* ${printable(entry.line.file)}`, ...rows] : rows;
    });
    if (this.shown.symbols) rows.push('', symbolTable(pass));
    return `${rows.join('\n')}\n`;
  }

  private rows({ line, value, hasExternal, inMacro }: Entry, bytes: Uint8Array): string[] {
    const number = String(line.number).padStart(5, '0');
    const address = (value === undefined ? '' : hex(value, 4)).padStart(8);
    const words = (start: number) =>
      Buffer.from(bytes.subarray(start, start + bytesPerRow))
        .toString('hex')
        .toUpperCase()
        .replace(/.{4}(?=.)/g, '$& ');
    const source = readable(line.text).split('\t').map(printable).join('\t');
    const code = `${hasExternal ? '=' : ' '}${words(0).padEnd(bytesWidth)}`;
    const rows = [`${number}${address}${code}${inMacro ? '+' : ' '} ${source}`.trimEnd()];
    for (let at = bytesPerRow; this.shown.allBytes && at < bytes.length; at += bytesPerRow) {
      rows.push(`${hex((value ?? 0) + at, 4).padStart(13)} ${words(at)}`);
    }
    return rows;
  }

  private steer({ operands }: Statement): void {
    for (const { text } of operands) {
      const [, minus, letter] = /^(-?)([lxcg])$/.exec(text.toLowerCase()) ?? [];
      if (letter) this.shown[switches[letter as keyof typeof switches]] = minus === '';
    }
  }
}

function symbolTable({ symbols }: Pass): string {
  const kindOf = (value: Value) =>
    sectionOf(value) ?? (value.terms.length === 0 ? 'constant' : 'external');
  return [...symbols.entries]
    .filter(([, { line }]) => !line?.file.startsWith('<'))
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([name, { value, isGlobal }]) => {
      return `${hex(value.offset, 8)} ${kindOf(value).padEnd(13)} ${name}${isGlobal ? ':' : ''}`;
    })
    .join('\n');
}
