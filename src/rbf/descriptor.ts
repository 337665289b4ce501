import { packDate, unpackDate } from '../os9/dates.js';
import { layout, type RecordOf } from '../os9/layout.js';
import { attributeBits, type Owner } from './attributes.js';

/** The start of a file descriptor sector; the segment list follows. */
export const descriptorHead = layout()
  .uint8('attributes') // FD_ATT
  .uint8('group') // FD_OWN
  .uint8('user')
  .bytes('modified', 5) // FD_DAT
  .uint8('links') // FD_LNK
  .uint32('size') // FD_SIZ
  .bytes('created', 3); // FD_CREAT

/** One entry of FD_SEG. */
const segmentLayout = layout().uint24('sector').uint16('count');

export const longestSegment = 0xffff;
export const largestFile = 0xffffffff;

export type Segment = RecordOf<typeof segmentLayout>;

export interface Descriptor extends RecordOf<typeof descriptorHead> {
  /** Where the descriptor itself lies. */
  sector: number;
  segments: Segment[];
}

/** What can be set on a file. The directory bit of `attributes` is not taken from here. */
export interface Metadata {
  attributes?: number;
  owner?: Owner;
  modified?: Date;
  created?: Date;
}

export interface FileStatus extends Required<Metadata> {
  /** The descriptor's sector, which identifies the file as an inode number does. */
  sector: number;
  isDirectory: boolean;
  size: number;
  links: number;
  segments: Segment[];
}

export function segmentLimit(sectorSize: number): number {
  return Math.floor((sectorSize - descriptorHead.size) / segmentLayout.size);
}

export function decodeDescriptor(sector: number, bytes: Uint8Array): Descriptor {
  const segments: Segment[] = [];
  for (let index = 0; index < segmentLimit(bytes.length); index++) {
    const segment = segmentLayout.read(bytes, descriptorHead.size + index * segmentLayout.size);
    if (segment.count === 0) break;
    segments.push(segment);
  }
  const head = descriptorHead.read(bytes.slice(0, descriptorHead.size));
  return Object.assign(head, { sector, segments });
}

/** Dates and segments are replaced and never edited, so the copy can share them. */
export function copyOf(descriptor: Descriptor): Descriptor {
  const { sector, attributes, group, user, modified, links, size, created } = descriptor;
  const segments = descriptor.segments.slice();
  return { attributes, group, user, modified, links, size, created, sector, segments };
}

/** The descriptor without the zeros that fill its sector. */
export function encodeDescriptor(descriptor: Descriptor): Uint8Array {
  const bytes = new Uint8Array(
    descriptorHead.size + descriptor.segments.length * segmentLayout.size,
  );
  descriptorHead.write(bytes, descriptor);
  descriptor.segments.forEach((segment, index) => {
    segmentLayout.write(bytes, segment, descriptorHead.size + index * segmentLayout.size);
  });
  return bytes;
}

export function isDirectory(descriptor: Descriptor): boolean {
  return (descriptor.attributes & attributeBits.d) !== 0;
}

/** Whether the sector has been wiped: no file has neither a link nor a date. */
export function isBlank({ attributes, links, size, segments, modified }: Descriptor): boolean {
  return attributes + links + size + segments.length === 0 && modified.every((byte) => byte === 0);
}

export function sectorCount(segments: Segment[]): number {
  return segments.reduce((total, { count }) => total + count, 0);
}

/** Whether the segments follow each other without a gap. */
export function isContiguous(segments: Segment[]): boolean {
  return segments
    .slice(1)
    .every(({ sector }, index) => sector === segments[index].sector + segments[index].count);
}

/** The parts of `segments` that hold `count` sectors of the file, from its sector `first` on. */
export function sliceSegments(segments: Segment[], first: number, count = Infinity): Segment[] {
  const parts: Segment[] = [];
  let start = 0;
  for (const segment of segments) {
    const from = Math.max(first - start, 0);
    const to = Math.min(first + count - start, segment.count);
    if (from < to) parts.push({ sector: segment.sector + from, count: to - from });
    start += segment.count;
  }
  return parts;
}

export function statusOf(descriptor: Descriptor): FileStatus {
  const { sector, attributes, group, user, size, links, segments } = descriptor;
  return {
    sector,
    isDirectory: isDirectory(descriptor),
    size,
    attributes,
    owner: { group, user },
    modified: unpackDate(descriptor.modified),
    created: unpackDate(descriptor.created),
    links,
    segments,
  };
}

export function applyMetadata(descriptor: Descriptor, metadata: Metadata): void {
  const { attributes = descriptor.attributes, owner = descriptor, modified, created } = metadata;
  const kind = descriptor.attributes & attributeBits.d;
  descriptor.attributes = kind | (attributes & ~attributeBits.d);
  descriptor.group = owner.group;
  descriptor.user = owner.user;
  if (modified) descriptor.modified = packDate(modified);
  if (created) descriptor.created = packDate(created);
}
