import type { CallTable, Task } from './call.js';
import type { Process } from './process.js';

export const pathsPerProcess = 32;

/** A file that the kernel itself reads. */
export interface LoadedFile {
  bytes: Uint8Array;
  /** The group in the upper word, the user in the lower. */
  owner: number;
}

/** What the kernel needs from the I/O system. Failures are thrown, as in a call handler. */
export interface IoSystem {
  /** The I$ calls, and any F$ call that belongs to I/O. */
  readonly calls: CallTable;
  /** Opens the device as paths 0, 1 and 2. */
  openConsole(process: Process, pathlist: string): Task;
  /** Makes it the data and the execution directory. */
  changeDirectories(process: Process, pathlist: string): Task;
  /** Gives a new process its parent's directories and first `pathCount` paths. */
  inherit(parent: Process, child: Process, pathCount: number): void;
  /** Closes the paths from `firstPath` on, as F$Chain does. */
  closePaths(process: Process, firstPath: number): Task;
  /** Frees all that an ending process holds. Never fails. */
  release(process: Process): Task;
  /** The whole file, opened with the access mode of F$Load. */
  readFile(process: Process, pathlist: string, mode: number): Task<LoadedFile>;
  /** The whole of the file that is open as `path`, for F$PErr's messages. */
  readPath(process: Process, path: number): Task<Uint8Array>;
  /** As I$WritLn. */
  writeLine(process: Process, path: number, line: Uint8Array): Task;
  /** P$Path: the system's number for each of the 32 paths of the process, 0 where closed. */
  systemPaths(process: Process): number[];
}
