import type { CpuModel } from '../../cpu/models.js';
import type { Machine } from '../../machine/machine.js';
import type { Observer } from '../../machine/observer.js';

/** An hour, which is 36,000 million instructions. */
export const defaultRunTimeout = 3600;

/** Standard input that arrives as the program runs. */
export interface HostInput {
  /** What has come, after waiting at most `milliseconds` for it; undefined at the end. */
  read(milliseconds: number): Uint8Array | undefined;
}

/** `bytes` is valid during the call only. False says that nobody reads any more. */
export type HostOutput = (bytes: Uint8Array) => boolean | void;

export interface RunOptions {
  /** A host file, or `IMAGE,PATH`. */
  program: string;
  args?: readonly string[];
  environment?: Readonly<Record<string, string>>;
  /** Images and host folders, by device name. */
  disks?: Readonly<Record<string, string>>;
  /** The data directory; by default the current folder. */
  folder?: string;
  /** Write-protect every disk. */
  readOnly?: boolean;
  input?: Uint8Array | HostInput;
  onOutput?: HostOutput;
  onErrorOutput?: HostOutput;
  /** Convert line ends in all I/O with the host, not only in line I/O. */
  text?: boolean;
  /** Seconds of virtual time, without the time spent waiting for input. */
  timeout?: number;
  /** Seconds of real time. */
  wallTimeout?: number;
  cpu?: CpuModel;
  ram?: number;
  /** More stack for the program, as the shell's `#` gives. */
  extraMemory?: number;
  translate?: boolean;
  /** Makes something that watches the system calls. */
  trace?: (machine: Machine) => Pick<Observer, 'callStarted' | 'callEnded'>;
  /** Takes remarks: a process that crashed, a call that is not implemented. */
  onNote?: (note: string) => void;
}
