import { Os9Error } from '../os9/error.js';
import { allocateFile, appendSegment } from './allocate.js';
import { isBootFile, moveBoot, setBootPointer, staysClassic } from './boot.js';
import { Survey, type CheckReport } from './check.js';
import { contentOf, readAll } from './content.js';
import { isDirectory, sectorCount, type Descriptor, type Segment } from './descriptor.js';
import { decodeEntries, Directory, encodeEntry, entryLayout, largestDirectory } from './directory.js';
import type { Disk } from './disk.js';
import { dataOf, setBody, writeData } from './file-data.js';
import { findingOf, type Defect, type Finding, type FindingKind } from './findings.js';
import { nameFault, unusedName } from './names.js';
import type { Volume } from './volume.js';
import type { Visit } from './walk.js';

export interface Repair extends Finding {
  /** What was done about it. */
  action: string;
}

/** The repairs, and the state of the volume after them. */
export interface RepairReport extends CheckReport {
  repairs: Repair[];
}

/** Does the repair and says what it did, or does nothing because that would not be safe. */
type Mender = (defect: Defect) => string | undefined;

const mostRounds = 1000;

/**
 * Mends what can be mended without losing a byte that can still be read. With `discard`, it then
 * deletes the entries of the files that are beyond that.
 */
export function repairVolume(volume: Volume, { discard = false } = {}): RepairReport {
  const { disk } = volume;
  const repairs: Repair[] = [];
  disk.transaction(() => {
    let workshop = new Workshop(disk);
    for (let round = 0; round < mostRounds; round++) {
      if (!workshop.mendFirstStage(repairs, discard)) break;
      workshop = new Workshop(disk);
    }
    workshop.freeLeaks(repairs);
  });
  return { repairs, ...new Survey(disk).report() };
}

/** The repairs that one survey allows. Each changes what the next survey finds. */
class Workshop {
  private readonly defects: Defect[];
  /** Files that may lie in another's sectors, so that writing to them could harm that one. */
  private readonly unsafe = new Set<number | undefined>();
  private readonly touched = new Set<number>();

  constructor(private readonly disk: Disk) {
    this.defects = new Survey(disk).defects;
    for (const { kind, visit, other } of this.defects) {
      if (kind === 'cross-link') this.unsafe.add(other?.sector);
      if (['cross-link', 'out-of-range', 'unreadable'].includes(kind))
        this.unsafe.add(visit?.sector);
    }
  }

  /** Runs the first stage that has anything to do, and says whether there was one. */
  mendFirstStage(repairs: Repair[], discard: boolean): boolean {
    if (this.defects.some(({ kind }) => kind === 'geometry')) return false;
    const drop: Mender = ({ visit }) => this.removeEntry(visit, 'deleted the entry');
    const stages: Partial<Record<FindingKind, Mender>>[] = [
      { unallocated: this.markUsed, 'bitmap-end': this.markUsed },
      { 'cross-link': this.separate },
      { loop: drop, 'second-name': this.keepOneName },
      { size: this.cutSize },
      { dots: this.setDots, 'duplicate-name': this.renameDuplicate },
      { 'too-few-links': this.setLinks, 'bitmap-crossing': this.splitSegments },
      discard ? { unreadable: this.discard, 'out-of-range': this.discard } : {},
      discard ? { 'cross-link': this.discard, size: this.discard } : {},
      // While a part of the tree is out of sight, a name or a boot that seems gone may be there.
      this.isDamaged ? {} : { 'too-many-links': this.setLinks, boot: this.resetBoot },
    ];
    return stages.some((menders) => this.apply(menders, repairs));
  }

  /** Only on a sound volume: on a damaged one, the leaks may be what is left of lost files. */
  freeLeaks(repairs: Repair[]): void {
    const leak: Mender = ({ run }) => {
      this.disk.bitmap.release(run!);
      return 'freed';
    };
    if (!this.isDamaged) this.apply({ leak }, repairs);
  }

  private get isDamaged(): boolean {
    return this.defects.some(({ severity }) => severity === 'damage');
  }

  /** Then the image must not grow: its lost sectors would come back as zeros. */
  private get isCutOff(): boolean {
    return this.disk.isShort && this.defects.some(({ kind }) => kind === 'unreadable');
  }

  private apply(menders: Partial<Record<FindingKind, Mender>>, repairs: Repair[]): boolean {
    const before = repairs.length;
    for (const defect of this.defects) {
      const mender = menders[defect.kind];
      const action = mender && this.attempt(() => mender(defect));
      if (action) repairs.push({ ...findingOf(defect), action });
    }
    this.disk.changes.nextStep();
    return repairs.length > before;
  }

  /** A repair that finds no room, or nothing to read, is left undone. */
  private attempt(mend: () => string | undefined): string | undefined {
    try {
      return this.disk.transaction(mend);
    } catch (error) {
      if (error instanceof Os9Error) return undefined;
      throw error;
    }
  }

  private readonly markUsed: Mender = ({ run }) => {
    this.disk.bitmap.take(run!);
    return 'marked as used';
  };

  /** Moves a file away from the sectors that it shares. They are not written to. */
  private readonly separate: Mender = ({ visit, other }) => {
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
    const concerns = (party?: Visit) => party?.sector === sector;
    const isReadable = !this.defects.some(
      ({ kind, visit }) => concerns(visit) && ['out-of-range', 'unreadable', 'size'].includes(kind),
    );
    return (
      parent !== undefined && isReadable && !isDirectory(file) && file.links <= 1 && !parent.fault
    );
  }

  /** Finishes a move that was cut short: the name stays that is in the directory `..` names. */
  private readonly keepOneName: Mender = ({ visit, other }) => {
    const home = Directory.at(this.disk, visit!.sector).find('..')?.sector;
    const surplus =
      visit?.parent?.sector === home && other?.parent?.sector !== home ? other : visit;
    if (this.touched.has(visit!.sector)) return undefined;
    this.touched.add(visit!.sector);
    return this.removeEntry(surplus, `deleted the name /${surplus?.path}`);
  };

  private readonly cutSize: Mender = ({ visit }) =>
    this.editDescriptor(visit, (file) => {
      const held = sectorCount(file.segments) * this.disk.sectorSize;
      // Past its true end, a directory's sectors may hold anything.
      file.size = isDirectory(file) ? believableSize(this.disk, file, held) : held;
      return `cut the size to ${file.size} bytes`;
    });

  private readonly setLinks: Mender = ({ visit, references = 1 }) =>
    this.editDescriptor(visit, (file) => `set the link count to ${(file.links = references)}`);

  private readonly splitSegments: Mender = ({ visit }) =>
    this.editDescriptor(visit, (file) => {
      const segments: Segment[] = [];
      for (const segment of file.segments) appendSegment(this.disk, segments, segment);
      file.segments = segments;
      return 'split the segment';
    });

  private readonly setDots: Mender = ({ visit }) => {
    if (!visit || this.unsafe.has(visit.sector)) return undefined;
    const directory = Directory.at(this.disk, visit.sector);
    const right = { '..': (visit.parent ?? visit).sector, '.': visit.sector };
    const mended = Object.entries(right).filter(
      ([name, sector]) => directory.find(name)?.sector !== sector,
    );
    // A plain file that wrongly has the directory bit would lose its bytes.
    if (
      mended.every(([name]) => !directory.find(name)) &&
      mended.length > 1 &&
      !holdsOnlyNames(directory)
    )
      return undefined;
    for (const [name, sector] of mended) {
      const entry = directory.find(name);
      if (entry) directory.rewrite(entry, name, sector);
      else directory.add(name, sector);
    }
    return 'corrected';
  };

  private readonly renameDuplicate: Mender = ({ visit }) => {
    if (!visit?.parent || this.unsafe.has(visit.parent.sector) || this.isDamaged) return undefined;
    const directory = Directory.at(this.disk, visit.parent.sector);
    const name = unusedName(visit.name, (other) => directory.find(other) !== undefined);
    this.writeEntry(visit, encodeEntry(name, visit.sector));
    return `renamed it ${name}`;
  };

  private readonly resetBoot: Mender = () => {
    const { disk } = this;
    const entry = Directory.at(disk, disk.identification.rootSector).find('OS9Boot');
    const file = entry && disk.readDescriptor(entry.sector);
    const isUsable = file && file.size > 0 && !isDirectory(file);
    if (isUsable) moveBoot(disk, file);
    else setBootPointer(disk, undefined);
    return isUsable ? `pointed it at /${entry.name}` : 'cleared it';
  };

  private readonly discard: Mender = ({ visit }) => {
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

function holdsOnlyNames({ entries }: Directory): boolean {
  return entries.every(({ name }) => nameFault(name, true) === undefined);
}

/** A directory's size up to its last entry that leads to an allocated sector. */
function believableSize(disk: Disk, file: Descriptor, held: number): number {
  const size = Math.min(held, largestDirectory);
  const last = decodeEntries(readAll(dataOf(disk, { ...file, size }))).findLast(
    ({ name, sector }) =>
      name !== '' && disk.isInside({ sector, count: 1 }) && disk.bitmap.used.has(disk.clusterOf(sector)),
  );
  return last ? last.position + entryLayout.size : 0;
}
