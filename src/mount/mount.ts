import fs from 'node:fs';
import { basename, resolve } from 'node:path';
import { explain, hostErrorCode, onHostFile, Os9Error } from '../os9/error.js';
import { openVolume, type OpenOptions } from '../rbf/location.js';
import type { Volume } from '../rbf/volume.js';
import { attach, loadBinding, type Attachment } from './binding.js';
import { FileSystem } from './file-system.js';
import { operationsOn } from './operations.js';

const fuseDevice = '/dev/fuse';
const subtype = 'os9kit';
const watchMilliseconds = 200;

export interface Mount {
  /** Settles when the image is closed, after `unmount` or after `fusermount -u`. */
  readonly closed: Promise<void>;
  unmount(): void;
}

/** Shows the volume in `image` at `folder`. This process must not use the folder synchronously. */
export async function mountImage(
  image: string,
  folder: string,
  options: OpenOptions = {},
): Promise<Mount> {
  const binding = await loadBinding();
  requireFuseDevice();
  const point = mountPoint(folder);
  const volume = openVolume(image, { ...options, heldFor: `mounted at ${resolve(folder)}` });
  try {
    // A damaged volume is refused now, and not at the first write.
    if (options.write) volume.transaction(() => {});
    const files = new FileSystem(volume);
    const source = `${basename(image).replace(/[^\w.-]/g, '_')}:${process.pid}`;
    const operations = operationsOn(files, volume, options.onNote);
    const attachment = await attach(binding, point, operations, fuseOptions(source, options)).catch(
      (error: unknown) => {
        throw new Os9Error(`${folder}: cannot mount here (${explain(error)})`);
      },
    );
    const ending = new AbortController();
    const closed = serve(volume, attachment, () => isMounted(point, source), ending.signal)
      .then(() => {
        files.finish(options.onNote);
        volume.device.flush();
      })
      .finally(() => volume.close());
    return { closed, unmount: () => ending.abort() };
  } catch (error) {
    volume.close();
    throw error;
  }
}

function fuseOptions(source: string, { write }: OpenOptions): string[] {
  // The kernel would cache `a` and `A` apart, and go on showing one after the other has changed.
  const access = write
    ? ['big_writes', 'entry_timeout=0', 'attr_timeout=0']
    : ['ro', 'kernel_cache'];
  return [`fsname=${source}`, `subtype=${subtype}`, 'use_ino', ...access];
}

/** The binding does not tell of an unmount from outside, so the host's table is watched. */
async function serve(
  volume: Volume,
  attachment: Attachment,
  isStillMounted: () => boolean,
  ending: AbortSignal,
): Promise<void> {
  try {
    while (!ending.aborted && isStillMounted()) {
      // Any transfer renews the image's lock.
      volume.device.read(0, new Uint8Array(0));
      await new Promise((wake) => setTimeout(wake, watchMilliseconds));
    }
  } finally {
    await attachment.detach(isStillMounted());
  }
}

function isMounted(point: string, source: string): boolean {
  const escaped = point.replace(
    /[ \t\n\\]/g,
    (blank) => `\\${blank.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
  const lines = fs.readFileSync('/proc/self/mounts', 'utf8').split('\n');
  return lines.some((line) => line.startsWith(`${source} ${escaped} fuse.${subtype} `));
}

function requireFuseDevice(): void {
  try {
    fs.accessSync(fuseDevice, fs.constants.R_OK | fs.constants.W_OK);
  } catch (error) {
    const cure = `run modprobe fuse; a container needs --device ${fuseDevice} --cap-add SYS_ADMIN`;
    throw new Os9Error(`${explain(error)}; ${cure}`);
  }
}

function mountPoint(folder: string): string {
  return onHostFile(folder, () => {
    try {
      if (!fs.statSync(folder).isDirectory() || fs.readdirSync(folder).length > 0) {
        throw new Os9Error(`${folder}: is not an empty folder, which a mount needs`);
      }
      return fs.realpathSync(folder);
    } catch (error) {
      const cures: Record<string, string | undefined> = {
        ENOENT: 'no such folder; make it first',
        ENOTCONN: `a killed mount is left here; remove it with fusermount -u ${folder}`,
      };
      const cure = cures[hostErrorCode(error) ?? ''];
      throw cure ? new Os9Error(`${folder}: ${cure}`) : error;
    }
  });
}
