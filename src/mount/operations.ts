import { constants } from 'node:os';
import { explain } from '../os9/error.js';
import type { FileStatus } from '../rbf/descriptor.js';
import type { Volume } from '../rbf/volume.js';
import type { Operations, Reply } from './binding.js';
import { errnoOf, Refusal } from './errno.js';
import type { FileSystem } from './file-system.js';
import { modeOf } from './modes.js';

const statBlockSize = 512;
/** Tools take this as the size to transfer, and each write is one transaction. */
const preferredTransfer = 128 * 1024;
const longestName = 255;
/** Their errno does not tell the cause, so the mount's own output does. */
const obscureErrnos = ['EIO', 'EINVAL', 'EFBIG'];

/** The answers to FUSE's requests, each under libfuse's name. */
export function operationsOn(
  files: FileSystem,
  volume: Volume,
  onNote?: (note: string) => void,
): Operations {
  const { device } = volume;
  let lastNote = '';

  /** Replies once, whatever `work` throws: an unanswered request would hang its caller. */
  const answering =
    <Request extends unknown[]>(work: (...request: Request) => Parameters<Reply>) =>
    (...request: [...Request, Reply]) => {
      const reply = request.pop() as Reply;
      let answer: Parameters<Reply>;
      try {
        answer = work(...(request as unknown as Request));
      } catch (error) {
        const isNews = !(error instanceof Refusal) && explain(error) !== lastNote;
        if (isNews && obscureErrnos.includes(errnoOf(error))) onNote?.((lastNote = explain(error)));
        answer = [-constants.errno[errnoOf(error)]];
      }
      reply(...answer);
    };
  const giving = <Request extends unknown[]>(work: (...request: Request) => unknown) =>
    answering((...request: Request) => [0, work(...request)]);
  const changing = <Request extends unknown[]>(work: (...request: Request) => void) =>
    answering((...request: Request) => {
      work(...request);
      if (device.buffered) device.flush();
      return [0];
    });
  const unsupported = answering(() => [-constants.errno.EPERM]);

  return {
    getattr: giving((path: string) => statOf(files.stat(path))),
    statfs: giving(() => statfsOf(volume)),
    readdir: giving((path: string) => files.list(path)),
    open: giving((path: string, flags: number) => files.open(path, flags)),
    create: giving((path: string, mode: number) => files.create(path, mode)),
    read: answering((path: string, handle: number, buffer: Buffer, _: number, position: number) => [
      files.read(path, handle, buffer, position),
    ]),
    write: answering(
      (path: string, handle: number, buffer: Buffer, _: number, position: number) => {
        files.write(path, handle, buffer, position);
        return [buffer.length];
      },
    ),
    flush: changing((_: string, handle: number) => files.settle(handle)),
    release: changing((_: string, handle: number) => files.release(handle)),
    fsync: changing(() => device.flush()),
    truncate: changing((path: string, size: number) => files.resize(path, size)),
    mkdir: changing((path: string, mode: number) => files.makeDirectory(path, mode)),
    unlink: changing((path: string) => files.remove(path)),
    rmdir: changing((path: string) => files.remove(path)),
    rename: changing((from: string, to: string) => files.rename(from, to)),
    chmod: changing((path: string, mode: number) => files.setMode(path, mode)),
    utimens: changing((path: string, modified: number | undefined) => {
      if (modified !== undefined) files.setModified(path, new Date(modified));
    }),
    // The host's users mean nothing to OS-9, but tar and rsync -a stop if this is refused.
    chown: changing(() => {}),
    link: unsupported,
    symlink: unsupported,
    mknod: unsupported,
  };
}

function statOf(status: FileStatus) {
  // The binding takes a Date of 1970 as it is, but the number 0 as "now".
  const time = new Date(Math.max(status.modified.getTime(), 0));
  return {
    ino: status.sector,
    mode: modeOf(status),
    uid: process.getuid?.(),
    gid: process.getgid?.(),
    size: status.size,
    blksize: preferredTransfer,
    blocks: Math.ceil(status.size / statBlockSize),
    atime: time,
    mtime: time,
    ctime: time,
  };
}

function statfsOf(volume: Volume) {
  const { sectorSize } = volume.identification;
  const { totalSectors, freeSectors } = volume.freeSpace();
  const space = { blocks: totalSectors, bfree: freeSectors, bavail: freeSectors };
  return { ...space, bsize: sectorSize, frsize: sectorSize, namemax: longestName };
}
