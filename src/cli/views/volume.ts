import { unpackDate } from '../../os9/dates.js';
import { counted, printable } from '../../os9/text.js';
import type { Volume } from '../../rbf/volume.js';
import { print } from '../output.js';
import { formatDate } from './files.js';

const map = { columns: 64, mostRows: 16, used: '#', partly: '+', free: '.' };

export function volumeSummary(volume: Volume) {
  const { sectorSize, clusterSize, created } = volume.identification;
  const space = volume.freeSpace();
  return {
    name: volume.name,
    created: unpackDate(created),
    sectorSize,
    clusterSize,
    ...space,
    totalBytes: space.totalSectors * sectorSize,
    freeBytes: space.freeSectors * sectorSize,
    boot: volume.boot,
  };
}

export function printVolumeSummary(summary: ReturnType<typeof volumeSummary>): void {
  const { totalSectors, freeSectors, sectorSize, clusterSize, totalBytes, freeBytes } = summary;
  const share = Math.floor((100 * freeSectors) / totalSectors);
  print(`"${printable(summary.name)}" created on ${formatDate(summary.created)}`);
  print(
    `Capacity: ${totalSectors} sectors (${sectorSize}-byte sectors, ${clusterSize}-sector clusters)`,
  );
  print(
    `${counted(freeSectors, 'free sector')}, largest block ${counted(summary.largestFreeBlock, 'sector')}`,
  );
  print(`${freeBytes} of ${totalBytes} bytes free (${share}%)`);
}

/** The free runs, in sectors. */
export function freeRuns({ disk }: Volume) {
  return [...disk.bitmap.used.runs(false)].map((run) => disk.sectorsOf(run));
}

export function printAllocationMap({ disk }: Volume): void {
  const { used } = disk.bitmap;
  const least = used.clusters / (map.columns * map.mostRows);
  const perCell = 2 ** Math.max(Math.ceil(Math.log2(least)), 0);
  const cell = (first: number) => {
    const end = Math.min(first + perCell, used.clusters);
    if (used.next(false, first, end) === end) return map.used;
    return used.next(true, first, end) === end ? map.free : map.partly;
  };
  const scale = counted(perCell * disk.clusterSize, 'sector');
  print(
    `Each character is ${scale}: ${map.used} used, ${map.partly} partly used, ${map.free} free`,
  );
  for (let first = 0; first < used.clusters; first += perCell * map.columns) {
    const length = Math.min(map.columns, Math.ceil((used.clusters - first) / perCell));
    const cells = Array.from({ length }, (_, column) => cell(first + column * perCell));
    print(`${String(first * disk.clusterSize).padStart(8)}  ${cells.join('')}`);
  }
}
