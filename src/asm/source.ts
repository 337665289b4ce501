import { oskdefs } from '../module/definitions/oskdefs.js';
import type { SourcePlace } from '../os9/diagnostic.js';
import { Os9Error } from '../os9/error.js';
import { findHostPath } from '../os9/host-files.js';
import { decodeLines, decodeText, detectEncoding } from '../os9/text-file.js';
import { fromLatin1, sameName, toLatin1 } from '../os9/text.js';
import { findLocation, folderOf } from '../rbf/find-location.js';
import { readLocation } from '../rbf/located-files.js';
import { type Location, parseLocation } from '../rbf/location.js';
import { limits } from './limits.js';
import type { AssemblerOptions } from './options.js';

export interface SourceLine {
  file: string;
  number: number;
  /** One character for each byte, so that strings assemble to the bytes of the file. */
  text: string;
}

/** The macro call or `use` line that is being read, and what led to it. */
export interface Origin {
  line: SourceLine;
  step: string;
  depth: number;
  inMacro: boolean;
  outer?: Origin;
}

/** A statement that cannot be read; `column` counts from 0. */
export class SourceError extends Error {
  constructor(
    message: string,
    readonly column: number,
  ) {
    super(message);
  }
}

export function sourceLines(file: string, content: Uint8Array): SourceLine[] {
  const isUnicode = detectEncoding(content) !== 'latin1';
  return decodeLines(content).map((text, index) => ({
    file,
    number: index + 1,
    text: isUnicode && beyondAscii.test(text) ? fromLatin1(Buffer.from(text)) : text,
  }));
}

const beyondAscii = /[\u0080-\uffff]/;

/** Source text as its author saw it. */
export function readable(text: string): string {
  return beyondAscii.test(text) ? decodeText(toLatin1(text)) : text;
}

export function placeOf(line: SourceLine, column: number, origin?: Origin): SourcePlace {
  const chain = [];
  for (let link = origin; link; link = link.outer) {
    chain.push({ file: link.line.file, line: link.line.number, step: link.step });
  }
  return {
    file: line.file,
    line: line.number,
    column: readable(line.text.slice(0, column)).length + 1,
    source: readable(line.text),
    chain,
  };
}

const builtInFile = 'oskdefs.d';

/** Finds the files that `use` names, and reads each once for all passes. */
export class IncludedFiles {
  private readonly includeFolders: Location[];
  private readonly nearFolders: Location[];
  private readonly found = new Map<string, SourceLine[] | undefined>();

  constructor(mainFile: string, { includeFolders = [], base = '.' }: AssemblerOptions) {
    this.includeFolders = includeFolders.map((folder) =>
      parseLocation(findHostPath('.', folder) ?? folder),
    );
    this.nearFolders = [folderOf(mainFile), { path: base }];
  }

  /** `<name>` is looked for in the include folders first, any other name beside its user first. */
  find(name: string, bracketed: boolean, user: string): SourceLine[] | undefined {
    const key = [name, bracketed, user].join('\0');
    if (!this.found.has(key)) {
      const { includeFolders } = this;
      const near = [folderOf(user), ...this.nearFolders];
      const folders = bracketed ? [...includeFolders, ...near] : [...near, ...includeFolders];
      this.found.set(key, this.search(name, folders));
    }
    return this.found.get(key);
  }

  private search(name: string, folders: Location[]): SourceLine[] | undefined {
    // Native sources name their definitions by device, as in /dd/defs/oskdefs.d.
    const lastPart = name.replace(/.*[/\\]/, '');
    const location =
      findLocation(name, folders) ??
      (name.startsWith('/') ? findLocation(lastPart, folders) : undefined);
    if (location !== undefined) return readIncluded(location);
    if (!sameName(lastPart, builtInFile)) return undefined;
    return Object.entries(oskdefs).map(([symbol, value], index) => ({
      file: `<built-in ${builtInFile}>`,
      number: index + 1,
      text: `${symbol} set ${value}`,
    }));
  }
}

function readIncluded(location: string): SourceLine[] {
  const content = readLocation(location);
  if (content.length <= limits.fileSize) return sourceLines(location, content);
  throw new Os9Error(`${location}: larger than the limit of ${limits.fileSize / 1024 ** 2} MiB`);
}
