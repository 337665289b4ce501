import { allocateFile, appendSegment } from './allocate.js';
import { isBootFile, moveBoot, setBootPointer, staysClassic } from './boot.js';
import { contentOf, readAll } from './content.js';
import { createDirectory } from './create.js';
import { isDirectory, sectorCount, type Descriptor, type Segment } from './descriptor.js';
import {
  decodeEntries,
  Directory,
  encodeEntry,
  entryLayout,
  largestDirectory,
} from './directory.js';
import type { Disk } from './disk.js';
import { dataOf, setBody, writeData } from './file-data.js';
import type { Defect } from './findings.js';
import { isDotName, nameFault, unusedName } from './names.js';
import { orphanage, orphanName } from './orphans.js';
import { findSector, freeSlot } from './paths.js';
import type { Visit } from './walk.js';

/** Does the repair and says what it did, or does nothing because that would not be safe. */
export type Mender = (defect: Defect) => string | undefined;

/** The single repairs, for the defects that one survey found. */
export class Menders {
  /** Files that may lie in another's sectors, so that writing to them could harm that one. */
  private readonly unsafe = new Set<number | undefined>();
  /** Files whose sectors cannot all be read. */
  private readonly incomplete = new Set<number | undefined>();
  /** Files that were moved or lost an entry, so that the survey is out of date about them. */
  private readonly touched = new Set<number>();
  readonly isDamaged: boolean;
  readonly hasOrphans: boolean;
  /** Then the image must not grow: its lost sectors would come back as zeros. */
  private readonly isCutOff: boolean;

  constructor(
    private readonly disk: Disk,
    defects: Defect[],
  ) {
    for (const { kind, visit, other } of defects) {
      const isLost = kind === 'out-of-range' || kind === 'unreadable';
      if (kind === 'cross-link') this.unsafe.add(other?.sector);
      if (isLost || kind === 'cross-link') this.unsafe.add(visit?.sector);
      if (isLost || kind === 'size') this.incomplete.add(visit?.sector);
    }
    this.isDamaged = defects.some(({ severity }) => severity === 'damage');
    this.hasOrphans = defects.some(({ kind }) => kind === 'orphan');
    this.isCutOff = disk.isShort && defects.some(({ kind }) => kind === 'unreadable');
  }

  readonly free: Mender = ({ run }) => {
    this.disk.bitmap.release(run!);
    return 'freed';
  };

  readonly deleteEntry: Mender = ({ visit }) => this.removeEntry(visit, 'deleted the entry');

  readonly markUsed: Mender = ({ run }) => {
    this.disk.bitmap.take(run!);
    return 'marked as used';
  };

  /** Moves a file away from the sectors that it shares. They are not written to. */
  readonly separate: Mender = ({ visit, other }) => {
    const { disk } = this;
    const parties = [visit, other].filter((party) => party !== undefined);
    if (parties.some(({ sector }) => this.touched.has(sector))) return undefined;
    const moved = parties.find((party) => this.canMove(party));
    if (!moved || this.isCutOff) return undefined;
    const old = disk.readDescriptor(moved.sector);
    // Read now, since a later repair may write to the shared sectors.
    const content = contentOf(readAll(dataOf(disk, old)));
    const isBoot = isBootFile(disk, old);
    const file = {
      ...old,
      ...allocateFile(disk, old.size, isBoot && staysClassic(disk, old.size)),
    };
    disk.writeDescriptor(file);
    setBody(disk, file, content);
    this.writeEntry(moved, encodeEntry(moved.name, file.sector));
    if (isBoot) moveBoot(disk, file);
    this.touched.add(moved.sector);
    return `gave /${moved.path} its own copy; check the content, which may be another file's`;
  };

  private canMove({ sector, parent }: Visit): boolean {
    const file = this.disk.readDescriptor(sector);
    const isPlain = !isDirectory(file) && file.links <= 1;
    return isPlain && !this.incomplete.has(sector) && parent !== undefined && !parent.fault;
  }

  /** Finishes a move that was cut short: the name stays that is in the directory `..` names. */
  readonly keepOneName: Mender = ({ visit, other }) => {
    const home = Directory.at(this.disk, visit!.sector).find('..')?.sector;
    const surplus =
      visit?.parent?.sector === home && other?.parent?.sector !== home ? other : visit;
    if (this.touched.has(visit!.sector)) return undefined;
    this.touched.add(visit!.sector);
    return this.removeEntry(surplus, `deleted the name /${surplus?.path}`);
  };

  readonly cutSize: Mender = ({ visit }) =>
    this.editDescriptor(visit, (file) => {
      const held = sectorCount(file.segments) * this.disk.sectorSize;
      // Past its true end, a directory's sectors may hold anything.
      file.size = isDirectory(file) ? believableSize(this.disk, file, held) : held;
      return `cut the size to ${file.size} bytes`;
    });

  readonly setLinks: Mender = ({ visit, references = 1 }) =>
    this.editDescriptor(visit, (file) => `set the link count to ${(file.links = references)}`);

  readonly splitSegments: Mender = ({ visit }) =>
    this.editDescriptor(visit, (file) => {
      const segments: Segment[] = [];
      for (const segment of file.segments) appendSegment(this.disk, segments, segment);
      file.segments = segments;
      return 'split the segment';
    });

  readonly setDots: Mender = ({ visit }) => {
    if (!visit || this.unsafe.has(visit.sector)) return undefined;
    const directory = Directory.at(this.disk, visit.sector);
    const right = { '..': (visit.parent ?? visit).sector, '.': visit.sector };
    const mended = Object.entries(right).filter(
      ([name, sector]) => directory.find(name)?.sector !== sector,
    );
    // A plain file that wrongly has the directory bit would lose its bytes.
    const hasDots = directory.entries.some(({ name }) => isDotName(name));
    if (!hasDots && directory.entries.some(({ name }) => nameFault(name, true))) return undefined;
    for (const [name, sector] of mended) {
      const entry = directory.find(name);
      if (entry) directory.rewrite(entry, name, sector);
      else directory.add(name, sector);
    }
    return 'corrected';
  };

  readonly renameDuplicate: Mender = ({ visit }) => {
    if (!visit?.parent || this.unsafe.has(visit.parent.sector) || this.isDamaged) return undefined;
    const directory = Directory.at(this.disk, visit.parent.sector);
    const name = unusedName(visit.name, (other) => directory.find(other) !== undefined);
    this.writeEntry(visit, encodeEntry(name, visit.sector));
    return `renamed it ${name}`;
  };

  /** Names an orphan. If it is a directory, a later round corrects its `..`. */
  readonly adopt: Mender = ({ sector }) => {
    const { disk } = this;
    if (this.isDamaged) return undefined;
    const home =
      findSector(disk, orphanage) ?? createDirectory(disk, freeSlot(disk, orphanage), {}).sector;
    const directory = Directory.at(disk, home);
    const name = unusedName(orphanName(sector!), (other) => directory.find(other) !== undefined);
    directory.add(name, sector!);
    return `named it /${orphanage}/${name}`;
  };

  readonly resetBoot: Mender = () => {
    const { disk } = this;
    const entry = Directory.at(disk, disk.identification.rootSector).find('OS9Boot');
    const file = entry && disk.readDescriptor(entry.sector);
    const isUsable = file && file.size > 0 && !isDirectory(file);
    if (isUsable) moveBoot(disk, file);
    else setBootPointer(disk, undefined);
    return isUsable ? `pointed it at /${entry.name}` : 'cleared it';
  };

  readonly discard: Mender = ({ visit }) => {
    if (!visit?.parent || visit.parent.fault || this.touched.has(visit.sector)) return undefined;
    this.touched.add(visit.sector);
    this.writeEntry(visit, Uint8Array.of(0));
    return 'discarded the file';
  };

  private removeEntry(visit: Visit | undefined, action: string): string | undefined {
    if (!visit?.parent || this.unsafe.has(visit.parent.sector)) return undefined;
    this.writeEntry(visit, Uint8Array.of(0));
    return action;
  }

  private editDescriptor(visit: Visit | undefined, edit: (file: Descriptor) => string) {
    if (!visit || this.unsafe.has(visit.sector)) return undefined;
    const file = this.disk.readDescriptor(visit.sector);
    const action = edit(file);
    this.disk.writeDescriptor(file);
    this.disk.directories.delete(file.sector);
    return action;
  }

  /** By position, because a name may be there twice. */
  private writeEntry({ parent, position }: Visit, bytes: Uint8Array): void {
    writeData(this.disk, this.disk.readDescriptor(parent!.sector), position, bytes);
    this.disk.directories.delete(parent!.sector);
  }
}

/** A directory's size up to its last entry that leads to an allocated sector. */
function believableSize(disk: Disk, file: Descriptor, held: number): number {
  const size = Math.min(held, largestDirectory);
  const last = decodeEntries(readAll(dataOf(disk, { ...file, size }))).findLast(
    ({ name, sector }) =>
      name !== '' &&
      disk.isInside({ sector, count: 1 }) &&
      disk.bitmap.used.has(disk.clusterOf(sector)),
  );
  return last ? last.position + entryLayout.size : 0;
}
