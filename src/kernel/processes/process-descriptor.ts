// The process descriptor in guest memory. Of all that it holds, the kernel reads back only
// P$ExcpSP and P$ExcpPC.
import { vectors } from '../../cpu/vectors.js';
import { instructionsPerTick } from '../../machine/clock.js';
import { processDescriptor, processStates } from '../../module/definitions/kernel.js';
import { GuestRecord } from '../guest-record.js';
import type { Kernel } from '../kernel.js';
import { sizeOf } from '../memory/range-set.js';
import type { Process, Wait } from '../process.js';

/** With the system stack, which is its upper part. */
export const descriptorSize = 0x1000;

type Descriptor = GuestRecord<keyof typeof processDescriptor>;

const slotCounts = { exceptions: 10, traps: 15, paths: 32, memory: 32 };
const noRange = { start: 0, end: 0 };

const queues: Record<Wait, number> = {
  sleep: processStates.Q_Sleep,
  child: processStates.Q_Wait,
  event: processStates.Q_Event,
  semaphore: processStates.Q_Sema,
  debugger: processStates.Q_Debug,
};

const slots = <Entry>(length: number, entry: (slot: number) => Entry) =>
  Array.from({ length }, (_, slot) => entry(slot));

export function descriptorOf({ memory }: Kernel, process: Process): Descriptor {
  return new GuestRecord(memory, process.address, processDescriptor);
}

/** Brings up to date the fields that system-state code reads, and the globals. */
export function publishForDriver(kernel: Kernel, process: Process): Descriptor {
  const paths = kernel.io.systemPaths(process);
  kernel.globals.refresh((kernel.scheduler.current ?? kernel.systemProcess).address);
  return descriptorOf(kernel, process)
    .setBytes({ P$State: stateOf(kernel, process) })
    .setWords({
      P$ID: process.id,
      P$PID: process.parent?.id ?? 0,
      P$Prior: process.priority,
      P$Path: slots(slotCounts.paths, (slot) => paths.at(slot) ?? 0),
      P$Signal: process.exitStatus ?? process.pendingSignals.at(-1) ?? 0,
    })
    .setLongs({ P$User: process.user, P$PModul: process.module?.address ?? 0 });
}

/** Brings the whole descriptor up to date. */
export function publishDescriptor(kernel: Kernel, process: Process): void {
  const siblings = process.parent?.children ?? [];

  const descriptor = publishForDriver(kernel, process)
    .setBytes({ P$QueuID: queueOf(kernel, process), P$Baked: 1, P$SigLvl: process.signalMask })
    .setWords({
      P$SID: siblings.at(siblings.indexOf(process) + 1)?.id ?? 0,
      P$CID: process.children.at(0)?.id ?? 0,
      P$Age: kernel.scheduler.ageOf(process),

      P$ProcSiz: descriptorSize,
    })
    .setLongs({
      P$sp: process.address + descriptorSize,
      P$usp: process.registers.a[7],
      P$SigVec: process.intercept?.routine ?? 0,
      P$SigDat: process.intercept?.data ?? 0,
      P$SigCnt: process.pendingSignals.length,
      P$MOwn: process.module?.owner ?? 0,
    });
  publishHandlers(descriptor, process);
  publishMemory(descriptor, process);
  publishUsage(descriptor, process);
}

function stateOf({ scheduler }: Kernel, process: Process): number {
  const inKernel = process !== scheduler.current || process.top.registers.systemState;
  return (
    (Number(inKernel) << processStates.SysState) |
    (Number(process.condemned) << processStates.Condemn) |
    (Number(process.exitStatus !== undefined) << processStates.Dead)
  );
}

function queueOf({ scheduler }: Kernel, process: Process): number {
  if (process.exitStatus !== undefined) return processStates.Q_Dead;
  if (process.waitingFor) return queues[process.waitingFor];
  return process === scheduler.current ? processStates.Q_Currnt : processStates.Q_Active;
}

function publishHandlers(descriptor: Descriptor, process: Process): void {
  const handlers = slots(slotCounts.exceptions, (slot) =>
    process.exceptionHandlers.get(vectors.busError + slot),
  );
  const traps = slots(slotCounts.traps, (slot) => {
    const installed = process.traps.get(slot + 1);
    return installed && 'module' in installed ? installed : undefined;
  });
  descriptor.setLongs({
    P$Except: handlers.map((handler) => handler?.routine ?? 0),
    P$ExStk: handlers.map((handler) => handler?.stack ?? 0),
    P$Traps: traps.map((trap) => trap?.module.address ?? 0),
    P$TrpMem: traps.map((trap) => trap?.staticBase ?? 0),
    P$TrpSiz: traps.map((trap) => sizeOf(trap?.storage ?? noRange)),
  });
}

function publishMemory(descriptor: Descriptor, { memory, dataArea }: Process): void {
  const blocks = slots(slotCounts.memory, (slot) => memory.ranges.at(slot) ?? noRange);
  descriptor.setLongs({
    P$MemSiz: memory.size,
    P$MemImg: blocks.map(({ start }) => start),
    P$BlkSiz: blocks.map(sizeOf),
    P$Data: dataArea.start,
    P$DataSz: sizeOf(dataArea),
  });
}

function publishUsage(descriptor: Descriptor, process: Process): void {
  const { usage, started } = process;
  descriptor.setBytes({ P$SCall: usage.lastCall }).setLongs({
    P$UTicks: Math.floor(usage.userTime / instructionsPerTick),
    P$STicks: Math.floor(usage.systemTime / instructionsPerTick),
    P$DatBeg: started.day,
    P$TimBeg: started.second,
    P$FCalls: usage.kernelCalls,
    P$ICalls: usage.ioCalls,
    P$RBytes: process.bytesRead,
    P$WBytes: process.bytesWritten,
  });
}
