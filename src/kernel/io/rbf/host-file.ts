import fs from 'node:fs';
import type { ErrorName } from '../../../os9/error-codes.js';
import { hostErrorCode } from '../../../os9/error.js';
import { largestFile } from '../../../rbf/descriptor.js';
import { fail } from '../../call.js';
import type { FileData } from './file-system.js';

const guestErrors: Record<string, ErrorName> = {
  EDQUOT: 'E$Full',
  EEXIST: 'E$CEF',
  EFBIG: 'E$Full',
  EIO: 'E$Read',
  EMFILE: 'E$PthFul',
  ENAMETOOLONG: 'E$BPNam',
  ENFILE: 'E$PthFul',
  ENOENT: 'E$PNNF',
  ENOSPC: 'E$Full',
  ENOTEMPTY: 'E$DNE',
  EROFS: 'E$WP',
};

/** Runs host calls, and gives their failure to the guest as OS-9's nearest error. */
export function onHost<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const code = hostErrorCode(error);
    if (code === undefined) throw error;
    return fail(guestErrors[code] ?? 'E$FNA');
  }
}

/** A host file. It is opened for writing only once the guest writes. */
export class HostFile implements FileData {
  readonly hasHostLineEnds = true;
  size: number;
  private handle: number;
  private isOpenForWriting = false;

  constructor(
    private readonly realPath: () => string,
    /** A file that the guest has just created may be written whatever its mode says. */
    writingHandle?: number,
  ) {
    this.isOpenForWriting = writingHandle !== undefined;
    this.handle = writingHandle ?? fs.openSync(realPath(), 'r');
    this.size = Math.min(fs.fstatSync(this.handle).size, largestFile);
  }

  read(position: number, count: number): Uint8Array {
    const bytes = new Uint8Array(Math.max(Math.min(count, this.size - position), 0));
    if (bytes.length === 0) return bytes;
    return bytes.subarray(
      0,
      onHost(() => fs.readSync(this.handle, bytes, { position })),
    );
  }

  write(position: number, bytes: Uint8Array): void {
    onHost(() => {
      for (let done = 0; done < bytes.length;) {
        done += fs.writeSync(this.writer(), bytes, done, bytes.length - done, position + done);
      }
    });
    this.size = Math.max(this.size, position + bytes.length);
  }

  resize(size: number): void {
    onHost(() => fs.ftruncateSync(this.writer(), size));
    this.size = size;
  }

  close(): void {
    onHost(() => fs.closeSync(this.handle));
  }

  private writer(): number {
    if (!this.isOpenForWriting) {
      const reader = this.handle;
      this.handle = fs.openSync(this.realPath(), 'r+');
      this.isOpenForWriting = true;
      fs.closeSync(reader);
    }
    return this.handle;
  }
}
