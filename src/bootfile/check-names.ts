// Boot checks: modules that the system will ask for by name.
import { guestModule, guestModuleNames } from '../guest/modules.js';
import { readDescriptor } from '../module/descriptor.js';
import { fieldsOf, isInit, readField } from '../module/fields.js';
import { descriptorHeader6809, name6809 } from '../module/generations.js';
import { executableHeader, moduleTypes } from '../module/header.js';
import { readInit } from '../module/init.js';
import type { Module } from '../module/scan.js';
import { deviceOf } from '../os9/device-name.js';
import { didYouMean } from '../os9/suggest.js';
import { foldCase, sameName } from '../os9/text.js';
import { type Finding, warningAbout } from './findings.js';

interface Need {
  role: string;
  name: string;
  cure?: string;
}

const descriptorRoles: Record<string, string | undefined> = {
  fileManager: 'file manager',
  driver: 'driver',
  outputDevice: 'output device',
};

/** `all` has the damaged modules too: they are reported as such, and not again as absent. */
export function absentModules(usable: Module[], all: Module[]): Finding[] {
  const present = new Set(all.map(({ name }) => foldCase(name)));
  const kernel = usable.find(({ name }) => sameName(name, 'kernel'));
  const is68k = (all.at(0)?.generation.name ?? '68K') === '68K';
  const essentials = is68k ? (['kernel', 'init'] as const) : [];
  return [
    ...essentials.filter((name) => !present.has(name)).map(absentEssential),
    ...usable.flatMap((module) =>
      needsOf(module, kernel)
        .filter(({ name }) => name !== '' && !present.has(foldCase(name)))
        .map((need) => unmetNeed(module, need, present)),
    ),
  ];
}

function absentEssential(name: 'kernel' | 'init'): Finding {
  const cure = `add ${name === 'kernel' ? 'your kernel, or builtin:kernel,' : 'one'} to the bootlist`;
  const message = `the boot has no module named "${name}"`;
  return { check: `no-${name}`, severity: 'warning', missing: name, message, cure };
}

// Looking for a near miss costs a pass over all names for each finding.
const mostNamesToCompare = 1000;

function unmetNeed(module: Module, { role, name, cure }: Need, present: Set<string>): Finding {
  const check =
    `${module.header.type === moduleTypes.Devic ? 'descriptor' : 'init'}-names-absent` as const;
  const fault = `its ${role} "${name}" is not in the boot`;
  const isNear = (other: string) => other !== foldCase(module.name) && other.length > 4;
  const hint =
    present.size > mostNamesToCompare ? '' : didYouMean(name, [...present].filter(isNear));
  const advice = `${cure ?? 'add it to the bootlist'}${hint}`;
  return { ...warningAbout(module, check, fault, advice), missing: name };
}

function needsOf(module: Module, kernel?: Module): Need[] {
  const { generation, header, bytes } = module;
  if (header.type === moduleTypes.Devic) {
    if (generation.name === '68K') return descriptorNeeds(bytes);
    if (generation.name === '6809') return descriptorNeeds6809(bytes);
  }
  return generation.name === '68K' && isInit(bytes) ? initNeeds(bytes, kernel) : [];
}

const loadLater = 'add it to the bootlist, or load it before the device is used';

function descriptorNeeds(descriptor: Uint8Array): Need[] {
  // The pseudo-terminal manager copies a template, which bit 7 in its driver's name keeps unusable.
  if (readDescriptor(descriptor).driver.charCodeAt(0) >= 0x80) return [];
  return fieldsOf(descriptor).flatMap((field) => {
    const role = descriptorRoles[field.name];
    return role
      ? [{ role, name: deviceOf(String(readField(descriptor, field))), cure: loadLater }]
      : [];
  });
}

function descriptorNeeds6809(descriptor: Uint8Array): Need[] {
  if (descriptor.length < descriptorHeader6809.size) return [];
  const { fileManager, driver } = descriptorHeader6809.read(descriptor);
  return [
    { role: 'file manager', name: name6809(descriptor, fileManager), cure: loadLater },
    { role: 'driver', name: name6809(descriptor, driver), cure: loadLater },
  ];
}

function initNeeds(module: Uint8Array, kernel?: Module): Need[] {
  const init = readInit(module);
  const fromDisk =
    init.systemDevice && `add it to the bootlist, unless it is on ${init.systemDevice}`;
  const isPath = init.firstProgram.includes('/');
  return [
    { role: 'console', name: deviceOf(init.console) },
    { role: 'system disk', name: deviceOf(init.systemDevice) },
    { role: 'clock', name: init.clock },
    { role: 'first program', name: isPath ? '' : init.firstProgram, cure: fromDisk || undefined },
    { role: 'I/O manager', name: kernel && needsIoManager(kernel) ? init.ioManager : '' },
  ];
}

/** From V3.0 on, I/O is a module of its own, and the kernel states its CPU after its entry. */
function needsIoManager({ bytes }: Module): boolean {
  if (bytes.length < executableHeader.size) return false;
  if (guestModuleNames.includes('kernel') && Buffer.compare(bytes, guestModule('kernel')) === 0) {
    return false;
  }
  const afterEntry = executableHeader.read(bytes).entryOffset + 4;
  const cpu = bytes
    .subarray(afterEntry, afterEntry + 4)
    .reduce((sum, byte) => sum * 0x100 + byte, 0);
  return cpu >= 68000 && cpu < 69000;
}
