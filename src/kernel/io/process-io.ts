import { fail } from '../call.js';
import { pathsPerProcess } from '../io-system.js';
import type { OpenPath } from './file-manager.js';

export interface CurrentDirectory {
  deviceName: string;
  /** The file manager's number for it. */
  directory: number;
}

/** What one process holds: P$Path and P$DIO. */
export class ProcessIo {
  readonly paths = new Array<OpenPath | undefined>(pathsPerProcess).fill(undefined);
  dataDirectory?: CurrentDirectory;
  executionDirectory?: CurrentDirectory;

  path(number: number): OpenPath {
    return this.paths[number] ?? fail('E$BPNum');
  }

  lowestFreeNumber(): number {
    const number = this.paths.indexOf(undefined);
    return number < 0 ? fail('E$PthFul') : number;
  }

  /** Gives `path` one more number here. */
  share(path: OpenPath, number = this.lowestFreeNumber()): number {
    this.paths[number] = path;
    path.descriptor.users++;
    return number;
  }
}
