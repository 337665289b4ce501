// Boot checks: devices that cannot share the interrupt vector that they name.
import { type Descriptor, readDescriptor } from '../module/descriptor.js';
import { moduleTypes } from '../module/header.js';
import type { Module } from '../module/scan.js';
import { type Finding, warningAbout } from './findings.js';

export function interruptClashes(modules: Module[]): Finding[] {
  const earlierByVector = new Map<number, Descriptor[]>();
  return modules.flatMap((module) => {
    if (module.generation.name !== '68K' || module.header.type !== moduleTypes.Devic) return [];
    const device = readDescriptor(module.bytes);
    if (device.vector === 0 || device.irqLevel === 0) return [];
    const earlier = earlierByVector.get(device.vector) ?? [];
    const findings = [
      ...atTwoLevels(module, device, earlier),
      ...sharingPriority0(module, device, earlier),
    ];
    earlier.push(device);
    earlierByVector.set(device.vector, earlier);
    return findings;
  });
}

function atTwoLevels(module: Module, device: Descriptor, earlier: Descriptor[]): Finding[] {
  const other = earlier.at(0);
  if (!other || other.irqLevel === device.irqLevel) return [];
  const fault = `has vector ${device.vector} at level ${device.irqLevel}, and ${other.name} has it at level ${other.irqLevel}`;
  const cure = 'give them one level or two vectors, with fixmod --set irqLevel=N or vector=N';
  return [warningAbout(module, 'interrupt-clash', fault, cure)];
}

/** Priority 0 claims a vector for one device. Descriptors of one port are one device. */
function sharingPriority0(module: Module, device: Descriptor, earlier: Descriptor[]): Finding[] {
  const other = earlier.find(
    ({ port, irqPriority }) =>
      port !== device.port && (irqPriority === 0 || device.irqPriority === 0),
  );
  if (!other) return [];
  const claimant = other.irqPriority === 0 ? other : device;
  const fault = `shares vector ${device.vector} with ${other.name}, but priority 0 claims it for ${claimant.name} alone`;
  const cure = `run fixmod --set irqPriority=1 on ${claimant.name}, or change a vector`;
  return [warningAbout(module, 'interrupt-clash', fault, cure)];
}
