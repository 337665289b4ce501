// The process descriptor in guest memory. It is a copy: the kernel never reads it back.
import { instructionsPerTick } from '../machine/clock.js';
import { layout } from '../os9/layout.js';
import type { Kernel } from './kernel.js';
import type { Process, Wait } from './process.js';
import { sizeOf } from './range-set.js';

/** With the system stack, which is its upper part. */
export const descriptorSize = 0x1000;

const [wordSize, longSize] = [2, 4];
const firstHandledVector = 2;
const exceptionSlots = 10;
const trapSlots = 15;
const pathSlots = 32;
const memorySlots = 32;

export const processDescriptor = layout()
  .uint16('id') // P$ID
  .uint16('parentId') // P$PID
  .uint16('siblingId') // P$SID
  .uint16('childId') // P$CID
  .uint32('systemStack') // P$sp
  .uint32('userStack') // P$usp
  .uint32('memorySize') // P$MemSiz
  .uint32('user') // P$User
  .uint16('priority') // P$Prior
  .uint16('age') // P$Age
  .uint8('state') // P$State
  .at(0x20)
  .uint8('queue') // P$QueuID
  .uint8('lastCall') // P$SCall
  .uint8('forked') // P$Baked
  .at(0x26)
  .uint16('signal') // P$Signal
  .uint32('interceptRoutine') // P$SigVec
  .uint32('interceptData') // P$SigDat
  .at(0x38)
  .uint32('module') // P$PModul
  .bytes('exceptionRoutines', exceptionSlots * longSize) // P$Except
  .bytes('exceptionStacks', exceptionSlots * longSize) // P$ExStk
  .bytes('trapModules', trapSlots * longSize) // P$Traps
  .bytes('trapStorage', trapSlots * longSize) // P$TrpMem
  .bytes('trapSizes', trapSlots * longSize) // P$TrpSiz
  .at(0x148)
  .bytes('directories', 32) // P$DIO
  .bytes('paths', pathSlots * wordSize) // P$Path
  .bytes('memoryBlocks', memorySlots * longSize) // P$MemImg
  .bytes('memorySizes', memorySlots * longSize) // P$BlkSiz
  .at(0x2b4)
  .uint32('userTicks') // P$UTicks
  .uint32('systemTicks') // P$STicks
  .uint32('startDay') // P$DatBeg
  .uint32('startSecond') // P$TimBeg
  .uint32('kernelCalls') // P$FCalls
  .uint32('ioCalls') // P$ICalls
  .uint32('bytesRead') // P$RBytes
  .uint32('bytesWritten') // P$WBytes
  .at(0x32c)
  .uint32('data') // P$Data
  .uint32('dataSize') // P$DataSz
  .at(0x370)
  .uint8('signalMask') // P$SigLvl
  .at(0x378)
  .uint32('signalCount') // P$SigCnt
  .at(0x3a0)
  .uint32('moduleOwner') // P$MOwn
  .at(0x3b0)
  .uint16('size'); // P$ProcSiz

const stateBits = { SysState: 0x80, Condemn: 0x02, Dead: 0x01 } as const;

const queueLetters: Record<Wait, string> = {
  sleep: 's',
  child: 'w',
  event: 'e',
  semaphore: 'p',
  debugger: 'd',
};

/** Brings up to date the few fields that drivers read, and the globals. */
export function publishForDriver(kernel: Kernel, process: Process): void {
  const inKernel = process !== kernel.scheduler.current || process.top.registers.systemState;
  kernel.globals.refresh((kernel.scheduler.current ?? kernel.systemProcess).address);
  processDescriptor.write(kernel.memory.writable(process.address, processDescriptor.size), {
    id: process.id,
    parentId: parentIdOf(kernel, process),
    user: process.user,
    priority: process.priority,
    state:
      (inKernel ? stateBits.SysState : 0) |
      (process.condemned ? stateBits.Condemn : 0) |
      (process.exitStatus === undefined ? 0 : stateBits.Dead),
    signal: process.exitStatus ?? process.pendingSignals.at(-1) ?? 0,
    module: process.module?.address ?? 0,
  });
}

/** Brings the whole descriptor up to date. */
export function publishDescriptor(kernel: Kernel, process: Process): void {
  const siblings = process.parent?.children ?? [];
  publishForDriver(kernel, process);
  processDescriptor.write(kernel.memory.writable(process.address, processDescriptor.size), {
    siblingId: siblings.at(siblings.indexOf(process) + 1)?.id ?? 0,
    childId: process.children.at(0)?.id ?? 0,
    systemStack: process.address + descriptorSize,
    userStack: process.registers.a[7],
    age: kernel.scheduler.ageOf(process),
    queue: queueLetter(kernel, process).charCodeAt(0),
    forked: 1,
    interceptRoutine: process.intercept?.routine ?? 0,
    interceptData: process.intercept?.data ?? 0,
    signalMask: process.signalMask,
    signalCount: process.pendingSignals.length,
    paths: table(wordSize, pathSlots, pathsOf(kernel, process)),
    moduleOwner: process.module?.owner ?? 0,
    size: descriptorSize,
    ...handlerFields(process),
    ...memoryFields(process),
    ...usageFields(process),
  });
}

/** The first program has no parent that the guest could see. */
function parentIdOf(kernel: Kernel, { parent }: Process): number {
  return parent && parent !== kernel.systemProcess ? parent.id : 0;
}

function pathsOf(kernel: Kernel, process: Process): (slot: number) => number {
  const paths = kernel.io.systemPaths(process);
  return (slot) => paths[slot];
}

function queueLetter({ scheduler }: Kernel, process: Process): string {
  if (process.exitStatus !== undefined) return '-';
  if (process.waitingFor) return queueLetters[process.waitingFor];
  return process === scheduler.current ? '*' : 'a';
}

function handlerFields({ exceptionHandlers, traps }: Process) {
  const handler = (slot: number) => exceptionHandlers.get(firstHandledVector + slot);
  const trap = (slot: number) => {
    const installed = traps.get(slot + 1);
    return installed && 'module' in installed ? installed : undefined;
  };
  return {
    exceptionRoutines: table(longSize, exceptionSlots, (slot) => handler(slot)?.routine),
    exceptionStacks: table(longSize, exceptionSlots, (slot) => handler(slot)?.stack),
    trapModules: table(longSize, trapSlots, (slot) => trap(slot)?.module.address),
    trapStorage: table(longSize, trapSlots, (slot) => trap(slot)?.staticBase),
    trapSizes: table(longSize, trapSlots, (slot) => sizeOf(trap(slot)?.storage ?? noRange)),
  };
}

const noRange = { start: 0, end: 0 };

function memoryFields({ memory, dataArea }: Process) {
  const block = (slot: number) => memory.ranges.at(slot) ?? noRange;
  return {
    memorySize: memory.size,
    memoryBlocks: table(longSize, memorySlots, (slot) => block(slot).start),
    memorySizes: table(longSize, memorySlots, (slot) => sizeOf(block(slot))),
    data: dataArea.start,
    dataSize: sizeOf(dataArea),
  };
}

function usageFields({ usage, started, bytesRead, bytesWritten }: Process) {
  return {
    lastCall: usage.lastCall,
    userTicks: Math.floor(usage.userTime / instructionsPerTick),
    systemTicks: Math.floor(usage.systemTime / instructionsPerTick),
    startDay: started.day,
    startSecond: started.second,
    kernelCalls: usage.kernelCalls,
    ioCalls: usage.ioCalls,
    bytesRead,
    bytesWritten,
  };
}

function table(width: number, slots: number, entry: (slot: number) => number | undefined) {
  const bytes = Buffer.alloc(width * slots);
  for (let slot = 0; slot < slots; slot++) bytes.writeUIntBE(entry(slot) ?? 0, slot * width, width);
  return bytes;
}
