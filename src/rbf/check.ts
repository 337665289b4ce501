import { FaultError } from '../os9/error.js';
import { counted } from '../os9/text.js';
import { isBootFile } from './boot.js';
import { checkBoot } from './check-boot.js';
import { checkDescriptor, checkNames } from './check-file.js';
import { Claims, type Claimant } from './claims.js';
import type { ProgressListener } from './commit.js';
import type { Descriptor } from './descriptor.js';
import type { Disk } from './disk.js';
import { defect, findingOf, type Defect, type Finding } from './findings.js';
import { findOrphans, hasWipedEntries } from './orphans.js';
import type { Volume } from './volume.js';
import { isLoop, walkTree, type Visit } from './walk.js';

export interface CheckReport {
  /** No damage and no fault; there may be warnings. */
  intact: boolean;
  directories: number;
  files: number;
  findings: Finding[];
}

/** A file or directory that the walk has met. */
interface Holder extends Claimant {
  visit: Visit;
  links: number;
  references: number;
  /** For a directory: what its dots name, and the directories that it was found in. */
  dots?: { self?: number; parent?: number; parents: number[] };
}

/** Examines the whole structure, and reads no file's data. */
export function checkVolume(volume: Volume, onProgress?: ProgressListener): CheckReport {
  return new Survey(volume.disk, onProgress).report();
}

/** Refuses a volume on which a write could destroy data. */
export function requireSound(disk: Disk): void {
  const first = new Survey(disk).defects.find(({ severity }) => severity === 'damage');
  if (!first) return;
  const { name } = disk.device;
  const cure = `run "os9kit dcheck --repair ${name}", or save its files with copy -r`;
  throw new FaultError(`${name}: is damaged, so nothing was written (${first.message}); ${cure}`);
}

/** One pass over a volume, which notes who holds each cluster and compares that with the bitmap. */
export class Survey {
  readonly defects: Defect[] = [];
  private readonly files = new Map<number, Holder>();
  private readonly claims: Claims;
  private mayHaveOrphans = false;
  private bootFile?: Descriptor & { name: string };

  constructor(
    private readonly disk: Disk,
    onProgress?: ProgressListener,
  ) {
    this.claims = new Claims(disk, this.defects);
    const used = onProgress ? disk.clusters - disk.bitmap.freeClusters : 0;
    for (const visit of walkTree(disk, disk.identification.rootSector, '')) {
      this.examine(visit);
      onProgress?.(this.claims.count, used);
    }
    for (const holder of this.files.values()) this.checkLinks(holder);
    this.defects.push(...checkBoot(disk, this.claims, this.bootFile));
    this.claims.compareWithBitmap();
    for (const sector of this.mayHaveOrphans ? findOrphans(disk, this.defects) : []) {
      const cause = `the file at sector ${sector} has lost its name to a wiped directory entry`;
      this.defects.push(defect('orphan', cause, { sector }));
    }
  }

  report(): CheckReport {
    const directories = [...this.files.values()].filter(({ dots }) => dots).length;
    return {
      intact: this.defects.every(({ severity }) => severity === 'warning'),
      directories,
      files: this.files.size - directories,
      findings: this.defects.map(findingOf),
    };
  }

  private examine(visit: Visit): void {
    const { disk, defects } = this;
    const { descriptor, entries, fault } = visit;
    if (!descriptor) {
      const kind = fault?.code === 'E$Sect' ? 'out-of-range' : 'unreadable';
      return void defects.push(defect(kind, fault?.message ?? '', { visit }));
    }
    const known = this.files.get(visit.sector);
    if (known) return this.examineAgain(visit, known);
    const holder: Holder = {
      name: `/${visit.path}`,
      visit,
      links: descriptor.links,
      references: 1,
    };
    this.files.set(visit.sector, holder);
    defects.push(...checkDescriptor(disk, visit, descriptor));
    if (entries) {
      this.mayHaveOrphans ||= hasWipedEntries(visit);
      const named = (name: string) => entries.find((entry) => entry.name === name)?.sector;
      holder.dots = {
        self: named('.'),
        parent: named('..'),
        parents: [(visit.parent ?? visit).sector],
      };
      for (const duplicate of checkNames(visit, entries)) defects.push(duplicate);
    }
    if (isBootFile(disk, descriptor)) this.bootFile = { ...descriptor, name: holder.name };
    const inside = descriptor.segments.filter((segment) => disk.isInside(segment));
    this.claims.add(holder, [{ sector: visit.sector, count: 1 }, ...inside]);
    // Visits are kept for their paths; their descriptors would only take memory.
    visit.descriptor = undefined;
  }

  private examineAgain(visit: Visit, known: Holder): void {
    if (isLoop(visit)) {
      this.defects.push(defect('loop', `leads back to ${known.name}, which holds it`, { visit }));
      return;
    }
    known.references++;
    if (!known.dots || !visit.parent) return;
    known.dots.parents.push(visit.parent.sector);
    const cause = `is a second name of the directory ${known.name}`;
    this.defects.push(defect('second-name', cause, { visit, other: known.visit }));
  }

  private checkLinks({ visit, links, references, dots }: Holder): void {
    const cause = `has ${counted(references, 'name')} but a link count of ${links}`;
    if (references > Math.max(links, 1)) {
      this.defects.push(defect('too-few-links', cause, { visit, references }));
    } else if (references < links && visit.parent) {
      this.defects.push(defect('too-many-links', cause, { visit, references }));
    }
    if (!dots || visit.fault) return;
    const checks = [
      ['.', dots.self, [visit.sector]],
      ['..', dots.parent, dots.parents],
    ] as const;
    const wrong = checks.flatMap(([name, found, right]) => {
      if (found === undefined) return `"${name}" is missing`;
      return right.some((sector) => sector === found)
        ? []
        : `"${name}" names sector ${found}, not ${right[0]}`;
    });
    if (wrong.length > 0) this.defects.push(defect('dots', wrong.join('; '), { visit }));
  }
}
