import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { oskdefs } from '../module/definitions/oskdefs.js';
import type { SourcePlace } from '../os9/diagnostic.js';
import { findHostPath, readHostFile } from '../os9/host-files.js';
import { decodeLines, decodeText, detectEncoding } from '../os9/text-file.js';
import { fromLatin1, sameName, toLatin1 } from '../os9/text.js';
import { limits } from './limits.js';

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
  private readonly includeFolders: string[];
  private readonly found = new Map<string, SourceLine[] | undefined>();

  constructor(
    private readonly mainFile: string,
    includeFolders: readonly string[],
  ) {
    this.includeFolders = includeFolders.flatMap((folder) => findHostPath('.', folder) ?? []);
  }

  /** `<name>` is looked for in the include folders first, any other name beside its user first. */
  find(name: string, bracketed: boolean, user: string): SourceLine[] | undefined {
    const near = [dirname(user), dirname(this.mainFile), '.'];
    const folders = bracketed
      ? [...this.includeFolders, ...near]
      : [...near, ...this.includeFolders];
    const key = [name, ...folders].join('\0');
    if (!this.found.has(key)) this.found.set(key, this.search(name, folders));
    return this.found.get(key);
  }

  private search(name: string, folders: string[]): SourceLine[] | undefined {
    // Native sources name their definitions by device, as in /dd/defs/oskdefs.d.
    const lastPart = name.replace(/.*[/\\]/, '');
    const path =
      findFile(name, folders) ?? (name.startsWith('/') ? findFile(lastPart, folders) : undefined);
    if (path !== undefined) return sourceLines(path, readHostFile(path, limits.fileSize));
    if (!sameName(lastPart, builtInFile)) return undefined;
    return Object.entries(oskdefs).map(([symbol, value], index) => ({
      file: `<built-in ${builtInFile}>`,
      number: index + 1,
      text: `${symbol} set ${value}`,
    }));
  }
}

function findFile(name: string, folders: string[]): string | undefined {
  for (const folder of folders) {
    const path = findHostPath(folder, name);
    if (path !== undefined && statSync(path, { throwIfNoEntry: false })?.isFile()) return path;
  }
  return undefined;
}
