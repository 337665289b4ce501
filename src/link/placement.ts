import type { Definition, RelocatableObject, Section } from '../module/object.js';
import { roundUp } from '../os9/numbers.js';

/** An object, and where its sections start: in the module for code, else in the data area. */
export interface PlacedObject {
  object: RelocatableObject;
  starts: Record<Section, number>;
}

export interface Placement {
  placed: PlacedObject[];
  /** Each section of all the objects together. */
  extents: Record<Section, { start: number; end: number }>;
  /** Common blocks that no psect defines as a variable, with their offsets. */
  commons: Definition[];
}

/** The order of the sections in the data area. */
const dataSections = ['storage', 'data', 'remoteData', 'remoteStorage'] as const;

const commonBoundary = 4;
const commonKinds: Partial<Record<Section, Definition['kind']>> = {
  storage: 'common',
  remoteStorage: 'remoteCommon',
};

export function isCommon({ kind }: Definition): boolean {
  return kind === 'common' || kind === 'remoteCommon';
}

export function sizeOf(object: RelocatableObject, section: Section): number {
  if (section === 'storage') return object.storageSize;
  return section === 'remoteStorage' ? object.remoteStorageSize : object[section].length;
}

/** Lays the objects' sections end to end, each on the given boundary. */
export function place(
  objects: readonly RelocatableObject[],
  codeStart: number,
  boundary: number,
): Placement {
  const placed = objects.map((object) => ({ object, starts: {} as PlacedObject['starts'] }));
  const placement = { placed, extents: {} as Placement['extents'], commons: [] as Definition[] };
  const blocks = commonBlocks(objects);
  const placeSection = (section: Section, start: number) => {
    let end = start;
    for (const { object, starts } of placed) {
      const size = sizeOf(object, section);
      starts[section] = size === 0 ? end : roundUp(end, boundary);
      end = starts[section] + size;
      // A common block follows the first psect that declares it.
      for (const { name } of object.definitions) {
        const block = blocks.get(name);
        if (!block || block.kind !== commonKinds[section]) continue;
        blocks.delete(name);
        placement.commons.push({ name, kind: section, value: roundUp(end, commonBoundary) });
        end = roundUp(end, commonBoundary) + roundUp(block.value, 2);
      }
    }
    placement.extents[section] = { start, end };
    return end;
  };
  placeSection('code', codeStart);
  dataSections.reduce((start, section) => placeSection(section, start), 0);
  return placement;
}

/** Each block at the largest size asked for. */
function commonBlocks(objects: readonly RelocatableObject[]): Map<string, Definition> {
  const definitions = objects.flatMap((object) => object.definitions);
  const blocks = new Map<string, Definition>();
  for (const block of definitions.filter(isCommon)) {
    if (block.value >= (blocks.get(block.name)?.value ?? 0)) blocks.set(block.name, block);
  }
  for (const other of definitions) if (!isCommon(other)) blocks.delete(other.name);
  return blocks;
}
