// What the I/O system asks of a file manager, and of the paths that it opens.
import { carriageReturn } from '../../os9/text.js';
import type { Call, Task } from '../call.js';
import type { PathDescriptor } from './path-descriptor.js';
import type { Pathlist } from './pathlist.js';

/** I$Read and I$Write move bytes; I$ReadLn and I$WritLn move a line. */
export type Unit = 'bytes' | 'line';

export interface OpenRequest {
  call: Call;
  /** Made for this request, with the device's options in it. */
  descriptor: PathDescriptor;
  pathlist: Pathlist;
  /** Where a pathlist without a device starts, as `findDirectory` gave it. */
  directory?: number;
}

export interface CreateRequest extends OpenRequest {
  attributes: number;
  /** 0 unless the mode has ISize_. */
  initialSize: number;
}

export interface OpenPath {
  readonly descriptor: PathDescriptor;
  /** The group and user that own the file, where there is one. */
  readonly owner?: number;
  /** At most `count` bytes, valid until the next call; E$EOF instead of none. */
  read(call: Call, count: number, unit: Unit): Task<Uint8Array>;
  /** Gives the count written. A line may end before `bytes` does. */
  write(call: Call, bytes: Uint8Array, unit: Unit): Task<number>;
  seek?(position: number): void;
  /** Arguments and results are in the caller's registers. For SS_Opt the options are copied after. */
  getStatus(call: Call, code: number): Task;
  setStatus(call: Call, code: number): Task;
  /** A process has closed its last number for this path. */
  leave?(call: Call): Task;
  /** One user less: `descriptor.users` is 0 after the last. */
  close?(call: Call): Task;
  /** Gives back what it holds of the host's, when no guest code will run again. */
  abandon?(): void;
}

/** A request that a file manager does not have is E$UnkSvc. */
export interface FileManager {
  open(request: OpenRequest): Task<OpenPath>;
  create(request: CreateRequest): Task<OpenPath>;
  makeDirectory?(request: CreateRequest): Task;
  /** For I$ChgDir: a number by which the file manager knows the directory. */
  findDirectory?(request: OpenRequest): Task<number>;
  delete?(request: OpenRequest): Task;
}

/** `bytes` up to and including the first `end`. */
export function firstLine(bytes: Uint8Array, end = carriageReturn): Uint8Array {
  const index = bytes.indexOf(end);
  return index < 0 ? bytes : bytes.subarray(0, index + 1);
}
