import { Os9Error } from '../os9/error.js';
import { Survey, type CheckReport } from './check.js';
import type { Disk } from './disk.js';
import { findingOf, type Defect, type Finding, type FindingKind } from './findings.js';
import { Menders, type Mender } from './menders.js';
import type { Volume } from './volume.js';

export interface Repair extends Finding {
  /** What was done about it. */
  action: string;
}

/** The repairs, and the state of the volume after them. */
export interface RepairReport extends CheckReport {
  repairs: Repair[];
}

type Stage = Partial<Record<FindingKind, Mender>>;

const mostRounds = 1000;

/**
 * Mends what can be mended without losing a byte that can still be read. With `discard`, it then
 * deletes the entries of the files that are beyond that.
 */
export function repairVolume(volume: Volume, { discard = false } = {}): RepairReport {
  const { disk } = volume;
  const rounds: Repair[][] = [];
  disk.transaction(() => {
    while (rounds.length < mostRounds) {
      const repairs = repairRound(disk, discard);
      rounds.push(repairs);
      // Freed clusters stay marked until the commit, so another survey would find them again.
      if (repairs.every(({ kind }) => kind === 'leak')) break;
    }
  });
  return { repairs: rounds.flat(), ...new Survey(disk).report() };
}

/** Each stage changes what a survey finds, so the first that does anything ends the round. */
function repairRound(disk: Disk, discard: boolean): Repair[] {
  const { defects } = new Survey(disk);
  if (defects.some(({ kind }) => kind === 'geometry')) return [];
  for (const stage of stagesOf(new Menders(disk, defects), discard)) {
    const repairs = runStage(disk, stage, defects);
    if (repairs.length > 0) return repairs;
  }
  return [];
}

function stagesOf(menders: Menders, discard: boolean): Stage[] {
  const last = discard ? menders.discard : undefined;
  const isAllInSight = !menders.isDamaged && (discard || !menders.hasOrphans);
  return [
    { unallocated: menders.markUsed, 'bitmap-end': menders.markUsed },
    { 'cross-link': menders.separate },
    { loop: menders.deleteEntry, 'second-name': menders.keepOneName },
    { size: menders.cutSize },
    { dots: menders.setDots, 'duplicate-name': menders.renameDuplicate },
    { 'too-few-links': menders.setLinks, 'bitmap-crossing': menders.splitSegments },
    { unreadable: last, 'out-of-range': last },
    { 'cross-link': last, size: last, dots: last },
    { orphan: menders.adopt },
    // While a part of the tree is out of sight, it may hold the names, the boot and the leaks.
    isAllInSight ? { 'too-many-links': menders.setLinks, boot: menders.resetBoot } : {},
    isAllInSight ? { leak: menders.free } : {},
  ];
}

function runStage(disk: Disk, stage: Stage, defects: Defect[]): Repair[] {
  const repairs = defects.flatMap((defect) => {
    const mender = stage[defect.kind];
    const action = mender && attempt(disk, () => mender(defect));
    return action ? { ...findingOf(defect), action } : [];
  });
  disk.nextStep();
  return repairs;
}

/** A repair that finds no room, or nothing to read, is left undone. */
function attempt(disk: Disk, mend: () => string | undefined): string | undefined {
  try {
    return disk.transaction(mend);
  } catch (error) {
    if (error instanceof Os9Error) return undefined;
    throw error;
  }
}
