// All that depends on @cocalc/fuse-native, an optional package that is compiled at install time.
import { execFile } from 'node:child_process';
import { Os9Error } from '../os9/error.js';

/** In fuse_thread_locals_t, on a 64-bit machine. */
const requestOffsets = { atime: 104, mtime: 112 };

/** Takes 0, a count or a negated errno, and then the operation's result. */
export type Reply = (status: number, result?: unknown) => void;
export type Operations = Record<string, (...request: never[]) => void>;

type Done = (error?: Error | null) => void;
type Dispatcher = (request: Buffer, ...rest: unknown[]) => void;

/** The members with an underscore are the package's own, so its version is pinned. */
interface Fuse {
  mount(done: Done): void;
  unmount(done: Done): void;
  _fuseOptions(): string;
  _handlers: Dispatcher[];
}

interface Binding {
  new (folder: string, operations: Operations, options: { timeout: false }): Fuse;
  unmount(folder: string, done: Done): void;
}

export async function loadBinding(): Promise<Binding> {
  if (process.platform !== 'linux') {
    throw new Os9Error(
      'mount needs Linux; elsewhere, os9kit copy -r IMAGE, DIR takes the files out',
    );
  }
  try {
    return (await import('@cocalc/fuse-native')).default as Binding;
  } catch {
    const cure =
      'install fuse, libfuse-dev, pkg-config and a C compiler, then os9kit again with npm';
    throw new Os9Error(`mount needs the package @cocalc/fuse-native, which is not built; ${cure}`);
  }
}

export interface Attachment {
  /** `isMounted` is false after someone else has unmounted it. */
  detach(isMounted: boolean): Promise<void>;
}

/** Mounts with libfuse's own `options`, most of which the package has no setting for. */
export async function attach(
  binding: Binding,
  folder: string,
  operations: Operations,
  options: string[],
): Promise<Attachment> {
  let request: Buffer;
  const setTimes = operations.utimens as (...parameters: unknown[]) => void;
  const utimens = (path: string, accessed: number, _: number, reply: Reply) =>
    setTimes(path, modificationTime(request, accessed), reply);
  const fuse = new binding(folder, { ...operations, utimens }, { timeout: false });
  fuse._fuseOptions = () => `-o${options.join(',')}`;
  fuse._handlers = fuse._handlers.map((dispatch) => (current, ...rest) => {
    request = current;
    dispatch(current, ...rest);
  });
  await finished((done) => fuse.mount(done));
  return {
    async detach(isMounted) {
      const run = (program: string, flags: string) =>
        finished((done) => execFile(program, [flags, folder], done));
      // Root can mount where fusermount is not installed.
      if (isMounted) await run('fusermount', '-uz').catch(() => run('umount', '-l'));
      // The package would pass the folder's name through a shell, and fail if it is unmounted.
      binding.unmount = (_, done) => done();
      await finished((done) => fuse.unmount(done));
    },
  };
}

/** The package passes the access time twice, so the other is taken from its native request. */
function modificationTime(request: Buffer, accessed: number): number | undefined {
  const timeAt = (offset: number) => request.readBigInt64LE(offset);
  const isKnownLayout = Number(BigInt.asUintN(64, timeAt(requestOffsets.atime))) === accessed;
  return isKnownLayout ? Number(timeAt(requestOffsets.mtime)) : undefined;
}

function finished(start: (done: Done) => void): Promise<void> {
  return new Promise((resolve, reject) => start((error) => (error ? reject(error) : resolve())));
}
