import { printable } from '../../os9/text.js';
import { formatAttributes, formatOwner } from '../../rbf/attributes.js';
import type { FileStatus } from '../../rbf/descriptor.js';
import { colour } from '../colour.js';
import { isTerminal, print, stdout } from '../output.js';

const columnGap = 2;

const tableHeading = '  Owner  Last modified     Attributes    Sector   Bytecount  Name';

/** `2001-02-03 12:34`. */
export function formatDate(date: Date): string {
  return date.toISOString().slice(0, 16).replace('T', ' ');
}

/** Of a file that is lost, only the sector is known. */
type Tabled = FileStatus | { sector: number };

/** The table of `dir -e`. */
export function printTable(files: Iterable<[Tabled, string]>): void {
  let rows = 0;
  for (const [file, name] of files) {
    if (rows++ === 0) print(tableHeading);
    print(tableRow(file, name));
  }
}

function tableRow(file: Tabled, name: string): string {
  const known = 'size' in file ? file : undefined;
  return [
    (known ? formatOwner(known.owner) : '').padStart(7),
    (known ? formatDate(known.modified) : '').padEnd(16),
    (known ? formatAttributes(known.attributes) : '').padEnd(10),
    String(file.sector).padStart(8),
    String(known?.size ?? '').padStart(10),
    known?.isDirectory ? colour.strong(printable(name)) : printable(name),
  ].join('  ');
}

export function fileJson(file: FileStatus, path: string) {
  const { isDirectory, size, attributes, owner, modified, created, sector, links, segments } = file;
  return {
    path,
    type: isDirectory ? 'directory' : 'file',
    size,
    attributes: formatAttributes(attributes),
    owner: formatOwner(owner),
    modified,
    created,
    sector,
    links,
    segments,
  };
}

/** In columns on a terminal, and one to a line for a program. */
export function printNames(files: Iterable<[FileStatus, string]>): void {
  const shown = ([{ isDirectory }, name]: [FileStatus, string]) =>
    printable(name) + (isDirectory ? '/' : '');
  if (!isTerminal(stdout)) {
    for (const file of files) print(shown(file));
    return;
  }
  const names = Array.from(files, shown);
  const width = names.reduce((widest, { length }) => Math.max(widest, length), 0) + columnGap;
  const perLine = Math.max(Math.floor(process.stdout.columns / width), 1);
  const style = (name: string) => (name.endsWith('/') ? colour.strong(name) : name);
  for (let first = 0; first < names.length; first += perLine) {
    const cells = names.slice(first, first + perLine);
    print(
      cells
        .map((name) => style(name) + ' '.repeat(width - name.length))
        .join('')
        .trimEnd(),
    );
  }
}
