// The birth and the end of a process.
import { statusBits } from '../../cpu/flags.js';
import { dataBias } from '../../link/module-writer.js';
import {
  moduleAttributes,
  moduleLanguages,
  moduleTypes,
  programHeader,
} from '../../module/header.js';
import { roundUp } from '../../os9/numbers.js';
import { fail, type Task } from '../call.js';
import { removeTrapHandler } from '../execution/trap-handlers.js';
import { pathsPerProcess } from '../io-system.js';
import type { Kernel } from '../kernel.js';
import { blockSize } from '../memory/allocator.js';
import { RangeSet, sizeOf } from '../memory/range-set.js';
import { linkOrLoad, type ModuleRequest } from '../modules/loader.js';
import type { LoadedModule } from '../modules/module-directory.js';
import { initialiseStorage } from '../modules/static-storage.js';
import { groupOf, type Process } from '../process.js';
import { tellAccounting } from './accounting.js';

export interface ForkRequest extends ModuleRequest {
  extraMemory: number;
  parameters: Uint8Array;
  pathCount: number;
  /** 0 for the parent's. */
  priority: number;
}

/** Input, output and error. */
const standardPathCount = 3;

const smallestDataArea = 256;

/** A new child that is ready to run, but not yet active. */
export function* createChild(kernel: Kernel, parent: Process, request: ForkRequest): Task<Process> {
  const child = kernel.processes.create();
  child.user = parent.user;
  child.priority = request.priority || parent.priority;
  child.deaf = true;
  try {
    child.module = yield* linkOrLoad(kernel, parent, request);
    setUpProgram(kernel, child, child.module, request);
  } catch (thrown) {
    releaseProgram(kernel, child);
    kernel.processes.remove(child);
    throw thrown;
  }
  child.deaf = false;
  child.parent = parent;
  parent.children.unshift(child);
  kernel.io.inherit(parent, child, request.pathCount);
  yield* tellAccounting(kernel, parent, child, 'F$Fork');
  return child;
}

/** Starts a program with the system process's paths and directories, and with no parent. */
export function* forkFirstProgram(
  kernel: Kernel,
  program: Omit<ForkRequest, 'pathCount' | 'priority'>,
): Task<Process> {
  const { init, scheduler, systemProcess } = kernel;
  const request = {
    ...program,
    pathCount: standardPathCount,
    priority: Math.max(init.priority, 1),
  };
  const first = yield* createChild(kernel, systemProcess, request);
  systemProcess.children.shift();
  first.parent = undefined;
  scheduler.activate(first);
  return first;
}

/** Gives a process the data area and the registers with which `module` starts. */
export function setUpProgram(
  { allocator, memory }: Kernel,
  process: Process,
  module: LoadedModule,
  { extraMemory, parameters, pathCount }: ForkRequest,
): void {
  if (pathCount > pathsPerProcess) fail('E$BPNum');
  const runnable = module.type === moduleTypes.Prgrm && module.language === moduleLanguages.Objct;
  if (!runnable || module.size < programHeader.size) fail('E$NEMod');
  const systemState = runsInSystemState(module);
  const { entryOffset, dataSize, stackSize } = programHeader.read(module.bytes);
  const parameterSize = roundUp(parameters.length, 2);
  const needed = dataSize + stackSize + extraMemory + parameterSize;
  const size = roundUp(Math.max(needed, smallestDataArea), blockSize);
  const start = allocator.allocate(size, { forUser: true });
  const end = start + size;
  const stack = end - parameterSize;
  process.memory.add(start, end);
  process.dataArea = { start, end };
  initialiseStorage(memory, module, start, size);
  memory.write(stack, parameters);

  const { registers } = process;
  registers.d.set([
    process.id,
    process.user,
    process.priority,
    pathCount,
    0,
    parameters.length,
    size,
    0,
  ]);
  registers.a.set([0, end, 0, module.address, 0, stack, start + dataBias, stack]);
  registers.sr = systemState ? statusBits.supervisor : 0;
  registers.pc = module.address + entryOffset;
}

/** Only the super-user's modules may ask for it. */
export function runsInSystemState(module: LoadedModule): boolean {
  const asks = (module.attributes & moduleAttributes.SupStat) !== 0;
  return asks && groupOf(module.owner) !== 0 ? fail('E$Permit') : asks;
}

/** Frees what belongs to the program rather than to the process, as F$Chain and F$Exit do. */
export function releaseProgram(kernel: Kernel, process: Process): void {
  kernel.alarms.deleteAll(process);
  for (const number of [...process.traps.keys()]) removeTrapHandler(kernel, process, number);
  releaseMemory(kernel, process);
  if (process.module) kernel.modules.release(process.module);
  process.module = process.intercept = undefined;
  process.exceptionHandlers.clear();
  process.pendingSignals.length = process.signalMask = 0;
}

/** Ends the running process. It must be the task of its top level, which never goes on. */
export function* terminate(kernel: Kernel, process: Process, status: number): Task {
  const abandoned = process.activations.splice(0, process.activations.length - 1);
  for (const { task } of abandoned.reverse()) task?.return();
  process.deaf = true;
  process.verdict = undefined;
  process.pendingSignals.length = 0;
  if (process.debugSession) yield* process.debugSession.holdAtExit(status);
  yield* tellAccounting(kernel, process, process, 'F$Exit');
  yield* kernel.io.release(process);
  releaseProgram(kernel, process);
  for (const child of [...process.children]) orphan(kernel, child);
  process.exitStatus = status;
  kernel.scheduler.suspend(process);
  const { parent } = process;
  if (!parent) kernel.processes.remove(process);
  else if (parent.waitingFor === 'child') kernel.scheduler.wake(parent);
  kernel.onProcessEnd?.(process, status);
}

function orphan(kernel: Kernel, child: Process): void {
  if (child.exitStatus !== undefined) return kernel.processes.remove(child);
  child.parent = undefined;
  child.debugSession?.kill();
}

function releaseMemory({ allocator }: Kernel, process: Process): void {
  for (const range of process.memory.ranges) allocator.release(range.start, sizeOf(range));
  process.memory = new RangeSet();
}
