import { layout } from '../../os9/layout.js';
import { peek, type Device } from '../device.js';
import { Swapped } from './swapped.js';

const blockSize = 512;
const bootRecordLayout = layout('little').at(0x1be).bytes('table', 64).uint16('signature');
const entryLayout = layout('little')
  .uint8('status')
  .skip(3) // first block as cylinder, head and sector
  .uint8('type')
  .skip(3) // last block likewise
  .uint32('firstBlock')
  .uint32('blocks');

const signature = 0xaa55;
const active = 0x80;
const extendedTypes = [0x05, 0x0f, 0x85];
const mostLogicalPartitions = 128;

/** A stretch of a dump in bytes: a partition, or what lies between partitions. */
export interface Region {
  start: number;
  end: number;
  partition?: number;
}

interface Entry extends Region {
  extended: boolean;
}

/** The whole dump in order, cut up by its partition table if it has one. */
export function regionsOf(device: Device): Region[] {
  const partitions = [device, new Swapped(device)].flatMap(readPartitions);
  const regions: Region[] = [];
  let covered = partitions.length > 0 ? blockSize : 0;
  for (const partition of partitions.sort((one, other) => one.start - other.start)) {
    if (partition.start < covered) continue;
    if (partition.start > covered) regions.push({ start: covered, end: partition.start });
    regions.push(partition);
    covered = partition.end;
  }
  return [...regions, { start: covered, end: Infinity }];
}

/** Numbered as Linux does: the table's own from 1, logical ones from 5. */
function readPartitions(device: Device): Region[] {
  return readTable(device, 0).flatMap((entry) =>
    entry.extended ? readLogicalPartitions(device, entry.start) : [entry],
  );
}

function readLogicalPartitions(device: Device, origin: number): Region[] {
  const partitions: Region[] = [];
  for (let table = origin, links = 0; links < mostLogicalPartitions; links++) {
    const entries = readTable(device, table);
    const own = entries.find((entry) => !entry.extended);
    const next = entries.find((entry) => entry.extended);
    const partition = 5 + partitions.length;
    if (own) partitions.push({ start: table + own.start, end: table + own.end, partition });
    if (!next) break;
    table = origin + next.start;
  }
  return partitions;
}

function readTable(device: Device, position: number): Entry[] {
  const record = bootRecordLayout.read(peek(device, position, blockSize));
  if (record.signature !== signature) return [];
  const entries = [0, 1, 2, 3].map((slot) =>
    entryLayout.read(record.table, slot * entryLayout.size),
  );
  if (entries.some(({ status }) => status !== 0 && status !== active)) return [];
  return entries
    .map(({ type, firstBlock, blocks }, slot) => ({
      start: firstBlock * blockSize,
      end: (firstBlock + (type === 0 ? 0 : blocks)) * blockSize,
      partition: slot + 1,
      extended: extendedTypes.includes(type),
    }))
    .filter(({ start, end }) => start > 0 && end > start);
}
