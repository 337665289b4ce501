import fs from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { onHostFile, Os9Error } from './error.js';
import { sameName } from './text.js';

const largestWholeFile = 1024 ** 3;

/** A whole host file, or an error that names it. */
export function readHostFile(path: string, limit = largestWholeFile): Uint8Array {
  return onHostFile(path, () => {
    const descriptor = fs.openSync(path, 'r');
    try {
      return readToEnd(descriptor, path, limit);
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

/** All that an open file or pipe holds. Counting as it comes also stops an endless device. */
export function readToEnd(descriptor: number, name: string, limit = largestWholeFile): Uint8Array {
  const chunks: Buffer[] = [];
  const announced = fs.fstatSync(descriptor).size;
  for (let total = 0; Math.max(total, announced) <= limit;) {
    const chunk = Buffer.allocUnsafeSlow(total < announced ? announced - total : 0x4000);
    const count = fs.readSync(descriptor, chunk);
    if (count === 0) return plainBytes(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
    chunks.push(chunk.subarray(0, count));
    total += count;
  }
  throw new Os9Error(`${name}: larger than the limit of ${limit / 1024 ** 2} MiB`);
}

// A Buffer's slice() shares memory, where callers expect a Uint8Array's copy.
function plainBytes(buffer: Buffer): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
}

/**
 * Has `make` write a temporary file, and moves it over `path` only on success. An existing file
 * keeps its mode, a link keeps pointing at it, and a read-only one is refused.
 */
export function replaceHostFile<Result>(path: string, make: (temporary: string) => Result): Result {
  return onHostFile(path, () => {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old?.isDirectory()) throw new Os9Error(`${path}: is a folder`);
    if (old && !old.isFile()) return make(path);
    if (old && (old.mode & 0o222) === 0) throw new Os9Error(`${path}: is read-only`, 'E$WP');
    const target = old ? fs.realpathSync(path) : path;
    const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
    try {
      const result = make(temporary);
      if (old) fs.chmodSync(temporary, old.mode);
      fs.renameSync(temporary, target);
      return result;
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  });
}

/** Makes a folder with its missing parents. Node's `recursive` loops for ever under /proc. */
export function makeHostFolder(path: string): void {
  const isFolder = () => fs.statSync(path, { throwIfNoEntry: false })?.isDirectory();
  if (onHostFile(path, isFolder)) return;
  if (dirname(path) !== path) makeHostFolder(dirname(path));
  onHostFile(path, () => {
    try {
      fs.mkdirSync(path);
    } catch (error) {
      // A parallel command may have made it meanwhile.
      if (!isFolder()) throw error;
    }
  });
}

/** Writes a whole file, or nothing. */
export function writeHostFile(path: string, content: Uint8Array | string): void {
  replaceHostFile(path, (temporary) => fs.writeFileSync(temporary, content));
}

/**
 * The existing path that `name` means from `folder`, given that it may come from a system with
 * backslashes and without letter case. An exact match wins.
 */
export function findHostPath(folder: string, name: string): string | undefined {
  const portable = name.replaceAll('\\', '/');
  const { root } = parse(portable);
  const exact = root ? resolve(portable) : join(folder, portable);
  if (fs.existsSync(exact)) return exact;
  let found = root || folder;
  for (const part of portable.slice(root.length).split('/')) {
    const match = fs.existsSync(join(found, part))
      ? part
      : namesIn(found).find((entry) => sameName(entry, part));
    if (match === undefined) return undefined;
    found = join(found, match);
  }
  return found;
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The same for all the names of one file, hard links and other letter cases included. */
export function fileIdentity(path: string): string {
  const { dev, ino } = onHostFile(path, () => fs.statSync(path, { bigint: true }));
  return `${dev}:${ino}`;
}
