// The ROMs of the CoCo and the Dragon load the 6809 kernel from fixed sectors, which are in no file.
import { Os9Error } from '../os9/error.js';
import { fromLatin1 } from '../os9/text.js';
import type { Segment } from '../rbf/descriptor.js';
import { bootTracks, bootTrackSignature as signature } from '../rbf/system-areas.js';
import type { Volume } from '../rbf/volume.js';
import { overwriteSectors } from './install.js';

export type Computer = 'coco' | 'dragon';

const sectorSize = 256;

const isSigned = (bytes: Uint8Array) =>
  fromLatin1(bytes.subarray(0, signature.length)) === signature;

/** The boot track of a 6809 volume, if it has one. */
export function readBootTrack(volume: Volume): { sector: number; bytes: Uint8Array } | undefined {
  if (!volume.is6809) return undefined;
  for (const computer of ['coco', 'dragon'] as const) {
    const track = bootTracks(volume.disk)[computer];
    const bytes = new Uint8Array(track.count * sectorSize);
    volume.device.read(track.sector * sectorSize, bytes);
    if (isSigned(bytes) && !ownerOf(volume, track)) return { sector: track.sector, bytes };
  }
  return undefined;
}

/** Writes the track and marks it as used. Returns its first sector. */
export function installBootTrack(volume: Volume, bytes: Uint8Array, computer: Computer): number {
  const { disk } = volume;
  const track = bootTracks(volume.disk)[computer];
  const refuse = (cause: string) => new Os9Error(`${volume.device.name}: ${cause}`);
  const range = `sectors ${track.sector} to ${track.sector + track.count - 1}`;
  if (!isSigned(bytes))
    throw refuse(`the boot track must start with "${signature}", or the ROM ignores it`);
  if (bytes.length > track.count * sectorSize) {
    throw refuse(
      `the boot track has ${bytes.length} bytes, and the ROM loads ${track.count * sectorSize}`,
    );
  }
  if (disk.sectorSize !== sectorSize || !disk.isInside(track)) {
    throw refuse(
      `a boot track needs ${range}, of ${sectorSize} bytes; format it with --preset ${computer}`,
    );
  }
  const owner = ownerOf(volume, track);
  if (owner) {
    throw refuse(
      `the boot track needs ${range}, where ${owner} lies; run os9gen straight after format --preset ${computer}`,
    );
  }
  volume.transaction(() => {
    const { first, count } = disk.clustersOf(track);
    for (let cluster = first; cluster < first + count; cluster++) {
      if (!disk.bitmap.used.has(cluster)) disk.bitmap.take({ first: cluster, count: 1 });
    }
    overwriteSectors(volume, track.sector, bytes);
  });
  return track.sector;
}

function ownerOf(volume: Volume, track: Segment): string | undefined {
  const overlaps = ({ sector, count }: Segment) =>
    sector < track.sector + track.count && track.sector < sector + count;
  if (overlaps(volume.disk.bitmapSegment)) return 'the bitmap';
  const root = { ...volume.stat(''), path: 'the root directory' };
  return [root, ...volume.walk('', { onFault: () => undefined })].find(
    ({ sector, segments }) => overlaps({ sector, count: 1 }) || segments.some(overlaps),
  )?.path;
}
