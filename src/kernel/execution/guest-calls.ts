// Running 68000 code in system state on behalf of a process: drivers, services, trap handlers.
import { statusBits } from '../../cpu/flags.js';
import { fail, type Task } from '../call.js';
import type { GuestMemory } from '../guest-memory.js';
import { longSize } from '../guest-record.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process.js';
import { descriptorOf, descriptorSize } from '../processes/process-descriptor.js';
import { registerImage, Registers } from '../registers.js';

const deepestNesting = 32;

/** Pushes longs, the first one first. */
export function push(memory: GuestMemory, registers: Registers, longs: number[]): void {
  for (const value of longs) {
    memory.write32(registers.a[7] - longSize, value);
    registers.a[7] -= longSize;
  }
}

/** Points a7 at the free part of the process's system stack. */
export function useSystemStack(process: Process, registers: Registers): void {
  const enclosing = process.activations.findLast((level) => level.registers.systemState);
  registers.a[7] = enclosing?.registers.a[7] ?? process.address + descriptorSize;
}

/** Runs from `registers.pc` to the final RTS. `stacked` goes on top of the return address. */
export function* runSubroutine(
  kernel: Kernel,
  process: Process,
  registers: Registers,
  stacked: number[] = [],
): Task {
  if (process.activations.length > deepestNesting) fail('E$StkOvf');
  push(kernel.memory, registers, [kernel.returnAddress, ...stacked]);
  registers.sr = statusBits.supervisor | (registers.sr & statusBits.interruptMask);
  // Each level starts with no way to recover from an exception, and leaves none behind.
  const descriptor = descriptorOf(kernel, process);
  const recovery = { P$ExcpSP: descriptor.long('P$ExcpSP'), P$ExcpPC: descriptor.long('P$ExcpPC') };
  descriptor.setLongs({ P$ExcpSP: 0 });
  process.activations.push({ registers });
  yield;
  descriptor.setLongs(recovery);
}

/** Sets the registers that all system-state code expects: a4, a6 and a7. */
export function prepareSystemCall(kernel: Kernel, process: Process, registers: Registers): void {
  registers.a[4] = process.address;
  registers.a[6] = kernel.globals.address;
  useSystemStack(process, registers);
}

/**
 * Calls a routine as F$SSvc and F$Alarm define it: with `caller`'s registers, but for a3 where
 * one is given, and with their image at (a5). What it changes in the image is `caller`'s result.
 */
export function* callWithImage(
  kernel: Kernel,
  process: Process,
  routine: { address: number; a3?: number },
  caller: Registers,
): Task {
  const registers = new Registers().copyFrom(caller);
  prepareSystemCall(kernel, process, registers);
  const image = (registers.a[7] -= registerImage.size);
  kernel.memory.write(image, caller.toImage());
  registers.a[3] = routine.a3 ?? caller.a[3];
  registers.a[5] = image;
  registers.pc = routine.address;
  yield* runSubroutine(kernel, process, registers);
  caller.restore(kernel.memory.view(image, registerImage.size));
  if (registers.carry) fail(registers.word(1));
}
