// From the entries of a bootlist to the bytes of a bootfile.
import { guestModule } from '../guest/modules.js';
import { erased, joinRecords, looksLikeSRecords, parseSRecords } from '../module/s-records.js';
import { explain, Os9Error } from '../os9/error.js';
import { counted, foldCase } from '../os9/text.js';
import { readLocation } from '../rbf/located-files.js';
import { type OpenOptions, withVolume } from '../rbf/location.js';
import {
  expandVariables,
  linePrefix,
  type ListEntry,
  parseList,
  type Variables,
} from './bootlist.js';
import type { BootPart } from './findings.js';
import { requireBoot } from './install.js';
import { resolveName, type Search, searchFolders } from './resolve.js';
import { wholeImageAt } from './sources.js';

export interface GatherOptions extends Search {
  /** Entries that are not read from files. They come first, and match in any case. */
  modules?: ReadonlyMap<string, Uint8Array>;
  /** For `$(NAME)` in a list; by default the environment. */
  variables?: Variables;
}

export interface Bootfile {
  bytes: Uint8Array;
  parts: BootPart[];
}

/** Some entries could not be read. The message has all of them. */
export class EntriesError extends Os9Error {
  constructor(readonly failures: (ListEntry & { message: string })[]) {
    super(failures.map((failure) => linePrefix(failure) + failure.message).join('; '));
  }
}

const largestBoot = 256 * 1024 ** 2;
const overLimit = `is over the limit of ${largestBoot / 1024 ** 2} MiB`;

/** The entries of a list on the host or in an image. */
export function readBootlist(location: string): ListEntry[] {
  return parseList(readLocation(location), location);
}

/** Reads every entry and joins them as they are. `checkBoot` says whether the result is sound. */
export function gatherBoot(entries: readonly ListEntry[], options: GatherOptions = {}): Bootfile {
  const supplied = new Map(
    [...(options.modules ?? [])].map(([name, bytes]) => [keyOf(name), bytes]),
  );
  const contents: Uint8Array[] = [];
  const parts: BootPart[] = [];
  const failures: EntriesError['failures'] = [];
  let offset = 0;
  for (const entry of entries) {
    try {
      const content = readEntry(entry, supplied, options);
      contents.push(content);
      parts.push({ ...entry, offset, size: content.length });
      offset += content.length;
    } catch (error) {
      if (!(error instanceof Os9Error)) throw error;
      failures.push({ ...entry, message: explain(error) });
    }
    if (offset > largestBoot) throw new Os9Error(`${linePrefix(entry)}the boot ${overLimit}`);
  }
  if (failures.length > 0) throw new EntriesError(failures);
  return { bytes: new Uint8Array(Buffer.concat(contents)), parts };
}

/** `boot` filled up to `size` with $FF, for a ROM. */
export function padBoot(boot: Uint8Array, size: number): Uint8Array {
  if (size > largestBoot) throw new Os9Error(`a padded size of ${size} bytes ${overLimit}`);
  if (boot.length > size) {
    const excess = counted(boot.length - size, 'byte');
    throw new Os9Error(
      `the boot is ${excess} longer than the ${size} to pad it to; take modules out`,
    );
  }
  const padded = new Uint8Array(size).fill(erased);
  padded.set(boot);
  return padded;
}

const keyOf = (name: string) => foldCase(name).replaceAll('\\', '/');

function readEntry(
  { entry, list }: ListEntry,
  supplied: Map<string, Uint8Array>,
  { variables = process.env, ...search }: GatherOptions,
): Uint8Array {
  const name = list === undefined ? entry : expandVariables(entry, variables);
  const builtin = /^builtin:(.*)/.exec(keyOf(name))?.[1];
  if (builtin !== undefined) return guestModule(builtin);
  return (
    supplied.get(keyOf(name)) ?? readFileOrBoot(resolveName(name, searchFolders(list, search)))
  );
}

/** An image stands for its boot, and S-records for their data. */
export function readFileOrBoot(location: string, options: OpenOptions = {}): Uint8Array {
  const image = wholeImageAt(location, options);
  if (image !== undefined) return withVolume(image, options, requireBoot);
  const content = readLocation(location, options);
  if (!looksLikeSRecords(content)) return content;
  const [block] = joinRecords(parseSRecords(content, location).records, location);
  return block?.bytes ?? new Uint8Array();
}
