// The hand-off from a boot ROM to a kernel, as the OEM installation manual describes it.
import type { Memory } from '../cpu/memory.js';
import type { CpuModel } from '../cpu/models.js';
import { vectorCount } from '../cpu/vectors.js';
import { guestModule } from '../guest/modules.js';
import { Os9Error } from '../os9/error.js';
import { layout } from '../os9/layout.js';
import { roundUp } from '../os9/numbers.js';
import type { BootModules } from './boot-modules.js';
import { cpuNumbers, entryOffsetOf } from './hardware.js';
import type { Machine } from './machine.js';

/** Where the ROM puts things. The vectors are at 0, and the stack lies below the globals. */
export const romMap = {
  romData: 0x400,
  /** Where the Atari ST's kernel looks for the address of the globals. */
  globalsPointer: 0x700,
  jumpTable: 0x800,
  globals: 0x2000,
  slots: 0x3000,
  boot: 0x4000,
} as const;

const firstException = 2;
const faultSlot = 0x14;
const freeAlignment = 0x2000;
const leastFreeRam = 0x10000;
const supervisorMasked = 0x2700;

/** Each vector leads to one of these. The kernel stores its own handlers in them. */
const jumpEntry = layout().uint16('pea').uint16('vectorOffset').uint16('jmp').uint32('handler');
const [peaAbsolute, jmpAbsolute] = [0x4878, 0x4ef9];

/** The routine that will get an exception. */
export function handlerOf(memory: Memory, vector: number): number {
  return memory.read32(jumpEntryOf(vector) + jumpEntry.offsetOf('handler'));
}

/** Loads the modules and leaves the CPU at the entry of the one named `kernel`. */
export function handOff(machine: Machine, boot: BootModules): void {
  const { cpu, memory } = machine;
  const [modules, kernel] = [boot.all, boot.find('kernel')];
  const size = modules.reduce((total, module) => total + roundUp(module.length, 2), 0);
  const freeAddress = roundUp(romMap.boot + size, freeAlignment);
  if (freeAddress + leastFreeRam > memory.size) {
    const least = Math.ceil((freeAddress + leastFreeRam) / 1024);
    throw new Os9Error(`a boot of ${size} bytes needs at least ${least}k of RAM; use --ram`);
  }
  let address: number = romMap.boot;
  for (const module of modules) {
    memory.writeBytes(address, module);
    if (module === kernel) cpu.pc = address + entryOffsetOf(module);
    address += roundUp(module.length, 2);
  }
  writeRom(memory);
  writeLongs(memory, freeAddress, [0, memory.size - freeAddress]);
  // The kernel skips the first pair, and needs the list to end where the globals begin.
  const romList = [romMap.romData, romMap.boot - romMap.romData, romMap.boot, size, 0];
  const stack = romMap.globals - 4 * romList.length;
  writeLongs(memory, stack, romList);
  cpu.sr = supervisorMasked;
  cpu.d.set([memory.size, cpuCode(cpu.model), 0, 0, 0, 0, 0, 0]);
  cpu.a.set([cpu.pc, romMap.slots, 0, 0, freeAddress, romMap.jumpTable, romMap.globals, stack]);
  machine.bootArea = { address: romMap.boot, size, freeAddress };
}

/** The 68349's kernel wants to be told of a plain CPU32. */
function cpuCode(model: CpuModel): number {
  return cpuNumbers[model === 'cpu32+' ? 'cpu32' : model] - cpuNumbers['68000'];
}

function jumpEntryOf(vector: number): number {
  return romMap.jumpTable + (vector - firstException) * jumpEntry.size;
}

function writeRom(memory: Memory): void {
  // Without its header, so that a kernel that searches low memory finds no module here.
  const rom = guestModule('bootrom');
  memory.writeBytes(romMap.slots, rom.subarray(entryOffsetOf(rom)));
  writeLongs(memory, 0, [romMap.globals, romMap.slots]);
  memory.write32(romMap.globalsPointer, romMap.globals);
  const entry = { pea: peaAbsolute, jmp: jmpAbsolute, handler: romMap.slots + faultSlot };
  for (let vector = firstException; vector < vectorCount; vector++) {
    memory.write32(4 * vector, jumpEntryOf(vector));
    memory.writeBytes(
      jumpEntryOf(vector),
      jumpEntry.encode({ ...entry, vectorOffset: 4 * vector }),
    );
  }
}

function writeLongs(memory: Memory, address: number, values: number[]): void {
  values.forEach((value, index) => memory.write32(address + 4 * index, value));
}
