// Takes out of a boot what needs the real board, and puts the virtual drivers in its place.
import { hasGoodCrc } from '../module/crc.js';
import { createDescriptor } from '../module/create.js';
import type { Descriptor } from '../module/descriptor.js';
import { rbfOptions } from '../os9/device-options.js';
import { namesIn } from '../module/init.js';
import { deviceOf } from '../os9/device-name.js';
import { sameName } from '../os9/text.js';
import type { BootModules } from './boot-modules.js';
import type { Disks } from './disks.js';
import { virtualDriverKind, type VirtualDriver } from './virtual-drivers.js';

interface SubstitutionRules {
  /** Modules to leave as they are. */
  keep?: readonly string[];
  /** Further serial drivers to replace. */
  replace?: readonly string[];
}

const ramDiskDriver = 'ram';
const portableExtensions = ['fpu', 'sysmbuf'];
const builtinManagers = ['scf', 'rbf', 'pipeman', 'null'];
/** The driver of the descriptors that we make. */
const extraDiskDriver = 'vdisk';

const isAmong = (names: readonly string[], name: string) =>
  names.some((other) => sameName(other, name));

export function substituteDrivers(boot: BootModules, rules: SubstitutionRules): void {
  const { keep = [], replace = [] } = rules;
  const { init } = boot;
  const substitute = (name: string, kind: VirtualDriver, reason: string) => {
    const module = boot.find(name);
    // A damaged one stays, since the board's kernel would refuse it too.
    if (module && hasGoodCrc(module) && !virtualDriverKind(module) && !isAmong(keep, name)) {
      boot.putBuiltin(kind, name, reason);
    }
  };
  substitute(boot.descriptorOf(init?.console ?? '')?.driver ?? '', 'console', 'console driver');
  for (const name of replace) substitute(name, 'console', 'serial driver');
  substitute(init?.clock ?? '', 'clock', 'ticker');
  for (const descriptor of boot.descriptors) {
    const isDisk = descriptor.deviceClass === 'rbf' && !isRamDisk(descriptor);
    if (isDisk) substitute(descriptor.driver, 'disk', 'disk driver');
  }
  for (const name of extensionsOf(boot)) {
    if (!isAmong([...keep, ...portableExtensions], name)) boot.drop(name, 'kernel extension');
  }
}

/** For a boot that was made for a real kernel. */
export function substituteKernel(boot: BootModules): void {
  const reason = 'built-in kernel';
  boot.putBuiltin('kernel', 'kernel', reason);
  for (const name of builtinManagers) {
    if (boot.find(name)) boot.putBuiltin(name, name, reason);
  }
  for (const name of [boot.init?.ioManager ?? '', ...extensionsOf(boot)]) boot.drop(name, reason);
}

/** The device that the boot image is: init's system device, or else the first disk. */
export function systemDiskName(boot: BootModules): string {
  const named = deviceOf(boot.init?.systemDevice ?? '');
  return named || (boot.descriptors.find((each) => isVirtualDisk(boot, each))?.name ?? 'dd');
}

export function isRamDisk({ driver }: Descriptor): boolean {
  return sameName(driver, ramDiskDriver);
}

/** Makes `name` a virtual drive of its own, in place of any descriptor of that name. */
export function addDrive(boot: BootModules, name: string): void {
  boot.putBuiltin('disk', extraDiskDriver, 'disk driver');
  const drives = boot.descriptors.filter(({ driver }) => driver === extraDiskDriver);
  const fields = { driver: extraDiskDriver, port: drives.length };
  boot.put(createDescriptor(name, 'rbf', fields), 'descriptor for a disk image');
}

/** Attaches each disk under the other names that its drive has, such as `dd` and `h0fmt`. */
export function attachAliases(boot: BootModules, disks: Disks): void {
  const drives = boot.descriptors.filter(({ deviceClass }) => deviceClass === 'rbf');
  for (const drive of drives.filter(({ name }) => !disks.find(name))) {
    const twin = drives.find((each) => disks.find(each.name) && driveKey(each) === driveKey(drive));
    const disk = twin && disks.find(twin.name);
    if (disk) disks.attach(drive.name, disk);
  }
}

function isVirtualDisk(boot: BootModules, { driver }: Descriptor): boolean {
  const module = boot.find(driver);
  return module !== undefined && virtualDriverKind(module) === 'disk';
}

/** RBF has one drive table for each driver, port and drive number. */
export function driveKey({ driver, port, options }: Descriptor): string {
  return `${driver.toLowerCase()} ${port} ${options[rbfOptions.offsetOf('drive')]}`;
}

function extensionsOf({ init }: BootModules): string[] {
  return init ? namesIn(`${init.extensions} ${init.preIo}`) : [];
}
