// What ident and fixmod share: from operands and -z lists to the modules that they hold.
import { linePrefix, type ListEntry, expandVariables, parseList } from '../../bootfile/bootlist.js';
import { readBootlist } from '../../bootfile/gather.js';
import { resolveName, searchFolders } from '../../bootfile/resolve.js';
import { fileSources, type ModuleSource, moduleSources } from '../../bootfile/sources.js';
import { guestModule } from '../../guest/modules.js';
import { describeFault, isGood, type Module } from '../../module/scan.js';
import { explain, FaultError, Os9Error } from '../../os9/error.js';
import { readToEnd } from '../../os9/host-files.js';
import { counted } from '../../os9/text.js';
import type { OpenOptions } from '../../rbf/location.js';
import { annotate } from '../annotate.js';
import type { ExitStatus } from '../command.js';
import { note } from '../output.js';

const standardInput = 'standard input';

export const listOption = {
  short: 'z',
  value: 'LIST',
  bareIfLast: '-',
  repeat: true,
  describe: 'Take more names from a list; from standard input if none is given',
} as const;

export function readStandardInput(): Uint8Array {
  return readToEnd(0, standardInput);
}

/** The operands, then the entries of each list. */
export function entriesOf(operands: string[], lists: string[]): ListEntry[] {
  const read = (list: string) =>
    list === '-' ? parseList(readStandardInput(), standardInput) : readBootlist(list);
  return [...operands.map((entry) => ({ entry })), ...lists.flatMap(read)];
}

export interface Visit extends OpenOptions {
  recursive: boolean;
  /** What an entry lacks when `visit` finds nothing in it. */
  wanted: string;
  /** Returns how many modules it found. */
  visit: (source: ModuleSource) => number;
}

/** Visits all that the entries hold. A failure is reported, and the rest goes on. */
export function visitModules(
  entries: ListEntry[],
  { wanted, visit, ...options }: Visit,
): ExitStatus {
  if (entries.length === 0)
    throw new Os9Error('name a file, a folder or an image, or a list with -z=LIST');
  let failures = 0;
  let status = 0;
  for (const entry of entries) {
    const onFault = (error: unknown) => {
      if (!(error instanceof Os9Error)) throw error;
      note(`os9kit: ${linePrefix(entry)}${explain(error)}`);
      annotate({ severity: 'error', message: explain(error), file: entry.list, line: entry.line });
      status = Math.max(status, error instanceof FaultError ? 1 : 2);
      failures++;
    };
    const failuresBefore = failures;
    let found = 0;
    orReport(onFault, () => {
      for (const source of sourcesOf(entry, { ...options, onFault })) {
        orReport(onFault, () => (found += visit(source)));
      }
    });
    if (found === 0 && failures === failuresBefore)
      onFault(new FaultError(`${entry.entry}: holds no ${wanted}`));
  }
  return status;
}

function orReport(report: (error: unknown) => void, work: () => unknown): void {
  try {
    work();
  } catch (error) {
    report(error);
  }
}

function sourcesOf({ entry, list }: ListEntry, options: Parameters<typeof moduleSources>[1]) {
  if (entry === '-') return unwritable(standardInput, readStandardInput);
  const builtin = /^builtin:(.*)/.exec(entry)?.[1];
  if (builtin !== undefined) return unwritable(entry, () => guestModule(builtin));
  if (list === undefined) return moduleSources(entry, options);
  return moduleSources(
    resolveName(expandVariables(entry, process.env), searchFolders(list)),
    options,
  );
}

function unwritable(name: string, read: () => Uint8Array) {
  const replace = () => {
    throw new Os9Error(`${name}: cannot be changed; make a copy with fixmod -d`);
  };
  return fileSources({ name, isNested: false, read, replace });
}

/** Notes and annotates the modules of `source` that are bad. */
export function reportBadModules(source: ModuleSource, modules: Module[], cure = ''): void {
  const bad = modules.filter((module) => !isGood(module));
  for (const module of bad) {
    annotate({
      severity: 'error',
      message: `${module.name}: ${describeFault(module)}`,
      file: source.place,
    });
  }
  if (bad.length > 0) note(`${source.place}: ${counted(bad.length, 'bad module')}${cure}`);
}
