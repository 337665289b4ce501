import type { Device } from '../media/device.js';
import { ranks, type Changes, type Write } from './changes.js';
import { chunkSize, readPadded } from './content.js';
import { UndoLog } from './undo-log.js';

export type ProgressListener = (done: number, total: number) => void;

/**
 * The writes of a transaction, in groups whose order keeps the volume sound wherever it stops:
 * new data, the bitmap's allocations, the steps that link the data in, the bitmap's releases.
 */
export function inSafeOrder(changes: Changes, allocations: Write[], releases: Write[]): Write[][] {
  const [unseen, ...visible] = changes.steps.flatMap((step) => {
    const groups = Object.values(ranks).map((): Write[] => []);
    for (const write of step.values()) groups[write.rank].push(write);
    return groups;
  });
  return [[...changes.bodies.values(), unseen].flat(), allocations, ...visible, releases];
}

/** Writes the groups one after the other. If that fails, it puts back what was there. */
export function commit(
  device: Device,
  sectorSize: number,
  groups: Write[][],
  onProgress?: ProgressListener,
): void {
  const total = groups.flat().reduce((sum, { count }) => sum + count * sectorSize, 0);
  const log = new UndoLog(device);
  let done = 0;
  try {
    for (const group of groups) {
      writeGroup(group, sectorSize, (position, bytes) => {
        log.write(position, bytes);
        onProgress?.((done += bytes.length), total);
      });
    }
  } catch (error) {
    try {
      log.undo();
    } catch {
      // The device takes no more writes. It is as after a kill, and the first error says why.
    }
    throw error;
  } finally {
    log.close();
  }
}

let gatherBuffer: Uint8Array | undefined;

/** Gathers neighbouring sectors into long transfers. */
function writeGroup(
  group: Write[],
  sectorSize: number,
  transfer: (position: number, bytes: Uint8Array) => void,
): void {
  const buffer = (gatherBuffer ??= new Uint8Array(chunkSize));
  let [start, filled] = [0, 0];
  const flush = (nextStart: number) => {
    if (filled > 0) transfer(start, buffer.subarray(0, filled));
    [start, filled] = [nextStart, 0];
  };
  for (const write of group.sort((one, other) => one.sector - other.sector)) {
    const [position, length] = [write.sector * sectorSize, write.count * sectorSize];
    const wouldBeSplit = length <= chunkSize && filled + length > chunkSize;
    if (position !== start + filled || wouldBeSplit) flush(position);
    for (let done = 0; done < length;) {
      if (filled === chunkSize) flush(position + done);
      const part = buffer.subarray(filled, filled + length - done);
      readPadded(write.content, write.offset + done, part);
      filled += part.length;
      done += part.length;
    }
  }
  flush(0);
}
