// Fits a machine to a boot, and a boot to the machine.
import type { CpuModel } from '../cpu/models.js';
import { bootKernel } from '../kernel/boot.js';
import type { BootModules } from '../machine/boot-modules.js';
import { handOff } from '../machine/boot-rom.js';
import { installClockDriver } from '../machine/clock-driver.js';
import { ConsoleDriver } from '../machine/console-driver.js';
import { DiskDriver } from '../machine/disk-driver.js';
import { chooseCpu, chooseRam, defaultRam, largestRam } from '../machine/hardware.js';
import { KernelWatch } from '../machine/kernel-watch.js';
import { Machine } from '../machine/machine.js';
import * as substitution from '../machine/substitution.js';
import { setFields } from '../module/fields.js';
import { fixedTime } from '../os9/dates.js';
import { Os9Error } from '../os9/error.js';
import { foldCase, sameName } from '../os9/text.js';
import type { Drives } from './drives.js';
import type { BootOptions } from './options.js';

/** A fixed date, so that runs repeat exactly. */
const defaultDate = Date.UTC(2000, 0, 1);
const ramGranule = 1024;

/** A machine at the kernel's entry. `onBuiltinKernel` is told if that kernel takes over. */
export function powerOn(
  boot: BootModules,
  drives: Drives,
  options: BootOptions,
  onBuiltinKernel: () => void,
): Machine {
  const model = options.cpu ?? chooseCpu(boot.find('kernel'), boot.init);
  if (options.kernel === 'builtin') substitution.substituteKernel(boot);
  substitution.substituteDrivers(boot, options);
  const machine = new Machine({
    model,
    ramSize: fitRam(boot, model, options.ram),
    translate: options.translate,
    date: options.date ?? fixedTime() ?? new Date(defaultDate),
  });
  insertDisks(machine, boot, drives, options.keep ?? []);
  const watch = new KernelWatch(machine, boot.init);
  const consolePort = boot.descriptorOf(boot.init?.console ?? '')?.port;
  new ConsoleDriver(machine, consolePort, () => watch.currentCall());
  new DiskDriver(machine);
  installClockDriver(machine);
  machine.onHostCall('H$Kernel', () => {
    watch.detach();
    onBuiltinKernel();
    bootKernel(machine);
  });
  handOff(machine, boot);
  return machine;
}

function fitRam(boot: BootModules, model: CpuModel, wanted?: number): number {
  const listed = chooseRam(model, boot.init);
  const init = boot.find('init');
  if (listed === undefined && init) {
    const withoutList = setFields(init, { memoryListOffset: 0 });
    boot.put(withoutList, "its memory list is beyond the emulator's RAM", 'edited');
  }
  if (wanted !== undefined && wanted > largestRam(model)) {
    throw new Os9Error(`--ram: at most ${largestRam(model) >> 20}M with a ${model}`);
  }
  const ramSize = wanted ?? listed ?? defaultRam;
  return ramSize - (ramSize % ramGranule);
}

function insertDisks(machine: Machine, boot: BootModules, drives: Drives, keep: string[]): void {
  const disks = new Map(drives.others);
  const systemDisk = foldCase(substitution.systemDiskName(boot));
  if (drives.image && disks.has(systemDisk)) {
    throw new Os9Error(
      `--disk: /${systemDisk} is the system device, which ${drives.image.name} is in`,
    );
  }
  if (drives.image) disks.set(systemDisk, drives.image);
  for (const [name, device] of disks) {
    const descriptor = boot.descriptorOf(name);
    if (descriptor && descriptor.deviceClass !== 'rbf' && name !== systemDisk) {
      throw new Os9Error(`--disk: /${name} is not a disk device in this boot`, 'E$BTyp');
    }
    // A system device that the boot lacks is a fault for the test to find, not to mend.
    const isWanted = descriptor ? substitution.isRamDisk(descriptor) : device !== drives.image;
    if (isWanted && !keep.some((kept) => sameName(kept, name))) substitution.addDrive(boot, name);
    machine.disks.attach(name, device);
  }
  substitution.attachAliases(boot, machine.disks);
}
