// Putting a boot on a volume, and pointing LSN 0 at it.
import { scanModules } from '../module/scan.js';
import { Os9Error } from '../os9/error.js';
import { sameName } from '../os9/text.js';
import { isContiguous, type FileStatus } from '../rbf/descriptor.js';
import { attributeBits } from '../rbf/attributes.js';
import { patchFile } from '../rbf/located-files.js';
import type { ListedFile, Volume } from '../rbf/volume.js';

/**
 * In the classic form LSN 0 has the start and size of one run of sectors. In the extended form it
 * names a file descriptor, which not every boot ROM can follow.
 */
export type BootForm = 'classic' | 'extended';

export interface InstallOptions {
  /** Whether the extended form may be used where it is needed; by default, for all but the 6809. */
  allowExtended?: boolean;
}

export interface InstalledBoot {
  form: BootForm;
  /** DD_BT. */
  sector: number;
  size: number;
  /** Why the classic form would not do. */
  reason?: string;
  /** Whether the boot before is kept, as OldBoot. */
  keptOld: boolean;
}

const largestClassicBoot = 65534;

/** What the boot ROM would load. */
export function requireBoot(volume: Volume): Uint8Array {
  const boot = volume.readBoot();
  if (boot) return boot;
  throw new Os9Error(`${volume.device.name}: has no boot; install one with os9gen`);
}

/** Makes `boot` the file OS9Boot and the volume's boot, wholly or not at all. */
export function installBoot(
  volume: Volume,
  boot: Uint8Array,
  options: InstallOptions = {},
): InstalledBoot {
  return volume.transaction(() => {
    // After a return to OldBoot, that is the boot before, and OS9Boot the one that was given up.
    const isRolledBack = sameName(findBootFile(volume)?.path ?? '', 'OldBoot');
    const installed = pointAt(volume, writeTemporary(volume, boot), boot, options);
    // LSN 0 leads to a whole boot at every moment, whatever the files are called.
    const keptOld = isRolledBack || volume.find('OS9Boot') !== undefined;
    if (keptOld && !isRolledBack) volume.rename('OS9Boot', 'OldBoot', { replace: true });
    volume.rename('TempBoot', 'OS9Boot', { replace: true });
    return { ...installed, keptOld };
  });
}

/** Makes a file that is on the volume its boot. */
export function linkBoot(
  volume: Volume,
  path: string,
  options: InstallOptions = {},
): InstalledBoot {
  return pointAt(volume, volume.stat(path), volume.readFile(path), options);
}

function writeTemporary(volume: Volume, boot: Uint8Array): FileStatus {
  const attributes = attributeBits.r | attributeBits.w;
  const attempt = (contiguous: boolean) => {
    try {
      return volume.writeFile('TempBoot', boot, { attributes, contiguous, replace: true }).stat();
    } catch (error) {
      if (!(error instanceof Os9Error && error.code === 'E$Full')) throw error;
      if (contiguous) return undefined;
      const spare = volume.find('OldBoot') ? 'OldBoot or other files' : 'some files';
      throw new Os9Error(
        `${error.message.replace(',TempBoot', '')}; delete ${spare} first`,
        error.code,
      );
    }
  };
  return attempt(true) ?? attempt(false)!;
}

function pointAt(
  volume: Volume,
  file: FileStatus,
  boot: Uint8Array,
  options: InstallOptions,
): InstalledBoot {
  const { size, segments } = file;
  const image = volume.device.name;
  if (size === 0) throw new Os9Error(`${image}: the boot is empty`);
  const reason = whyNotClassic(file);
  if (reason && !(options.allowExtended ?? scanModules(boot).at(0)?.generation.name !== '6809')) {
    throw new Os9Error(`${image}: ${reason}; if your boot code reads an extended boot, use -e`);
  }
  const sector = reason ? file.sector : segments[0].sector;
  volume.setBoot({ sector, size: reason ? 0 : size });
  return { form: reason ? 'extended' : 'classic', sector, size, reason, keptOld: false };
}

function whyNotClassic({ size, segments }: FileStatus): string | undefined {
  if (size > largestClassicBoot)
    return `the boot has ${size} bytes, and a classic one at most ${largestClassicBoot}`;
  return isContiguous(segments)
    ? undefined
    : 'the boot does not lie in one piece, as a classic one must';
}

/** The file that LSN 0 leads to. A boot need not be one. */
export function findBootFile(volume: Volume): ListedFile | undefined {
  const { boot } = volume;
  const isBoot = (file: ListedFile) =>
    boot?.sector === (boot?.size ? file.segments.at(0)?.sector : file.sector);
  const onFault = () => undefined;
  return (
    boot &&
    (volume.list('', { onFault }).find(isBoot) ?? [...volume.walk('', { onFault })].find(isBoot))
  );
}

/** Gives the boot new content, without keeping the old. */
export function patchBoot(volume: Volume, bytes: Uint8Array): void {
  const [file, old, { bootSector, bootSize }] = [
    findBootFile(volume),
    requireBoot(volume),
    volume.identification,
  ];
  if (file?.size === old.length) patchFile(volume, file.path, bytes);
  else if (bootSize > 0 && bytes.length === old.length) overwriteSectors(volume, bootSector, bytes);
  else
    throw new Os9Error(`${volume.device.name}: the boot is no file and cannot change; use os9gen`);
}

/** Writes `bytes` from the start of `first` on, and leaves the rest of the last sector. */
export function overwriteSectors(volume: Volume, first: number, bytes: Uint8Array): void {
  const { disk } = volume;
  volume.transaction(() => {
    for (let index = 0; index < disk.sectorsFor(bytes.length); index++) {
      const sector = disk.readSector(first + index);
      sector.set(bytes.subarray(index * disk.sectorSize, (index + 1) * disk.sectorSize));
      disk.writeSector(first + index, sector);
    }
  });
}
