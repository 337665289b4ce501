// Chooses the CPU and the RAM that a boot expects.
import { addressMask, cpuModels, type CpuModel } from '../cpu/models.js';
import { guestModule } from '../guest/modules.js';
import { executableHeader } from '../module/header.js';
import { memoryAccess, type Init, type MemoryArea } from '../module/init.js';
import { layout } from '../os9/layout.js';

/** What OS-9 calls each model. */
export const cpuNumbers: Record<CpuModel, number> = {
  '68000': 68000,
  '68010': 68010,
  '68020': 68020,
  '68030': 68030,
  '68040': 68040,
  '68060': 68060,
  '68070': 68070,
  cpu32: 68300,
  'cpu32+': 68349,
};

const mebibyte = 1 << 20;
export const defaultRam = 8 * mebibyte;
/** Of a longer memory list: the kernel's parity fill takes time for each megabyte. */
const mostListedRam = 16 * mebibyte;
const mostRam = 1024 * mebibyte;

/** From V3.0 on, a kernel names its CPU after its first branch. */
const kernelEntry = layout().uint32('branch').uint32('cpuNumber');

/** Init is asked only if the kernel does not say, as it may name a chip such as the 68328. */
export function chooseCpu(kernel?: Uint8Array, init?: Init): CpuModel {
  return modelNumbered(kernel && statedCpu(kernel)) ?? modelNumbered(init?.cpu) ?? '68000';
}

function statedCpu(kernel: Uint8Array): number | undefined {
  // The built-in kernel runs on any CPU.
  if (Buffer.compare(kernel, guestModule('kernel')) === 0) return undefined;
  const entry = entryOffsetOf(kernel);
  const hasNumber = entry + kernelEntry.size <= kernel.length;
  return hasNumber ? kernelEntry.read(kernel, entry).cpuNumber : undefined;
}

/** A module too short to have an entry gets one at its end, where it will crash. */
export function entryOffsetOf(module: Uint8Array): number {
  const hasEntry = module.length >= executableHeader.size;
  return hasEntry ? executableHeader.read(module).entryOffset : module.length;
}

export function largestRam(model: CpuModel): number {
  return Math.min((addressMask(model) >>> 0) + 1, mostRam);
}

/** RAM starts at 0 and reaches into init's memory list. Absent if it cannot. */
export function chooseRam(model: CpuModel, init?: Init): number | undefined {
  const listed = (init?.memory ?? []).filter(isRam);
  if (listed.length === 0) return defaultRam;
  const reachable = listed.filter(({ start }) => start < largestRam(model));
  if (reachable.length === 0) return undefined;
  const lowest = Math.min(...reachable.map(({ start }) => start));
  const limit = Math.min(lowest - (lowest % mebibyte) + mostListedRam, largestRam(model));
  const ends = reachable.filter(({ start }) => start < limit).map(({ end }) => end);
  return Math.min(Math.max(...ends, mebibyte), limit);
}

function isRam({ access }: MemoryArea): boolean {
  return (access & (memoryAccess.B_ROM | memoryAccess.B_NVRAM)) === 0;
}

function modelNumbered(number: number | undefined): CpuModel | undefined {
  return cpuModels.find((model) => cpuNumbers[model] === number);
}
