// TRAP #1 to #15.
import { vectors, type CpuException } from '../../cpu/vectors.js';
import { dataBias } from '../../link/module-writer.js';
import { executableHeader, moduleTypes, trapHeader } from '../../module/header.js';
import { errorNumber } from '../../os9/error-codes.js';
import { roundUp } from '../../os9/numbers.js';
import { attempt, errorNumberOf, fail, type Call, type Task } from '../call.js';
import type { Kernel } from '../kernel.js';
import { blockSize } from '../memory/allocator.js';
import { sizeOf } from '../memory/range-set.js';
import type { LoadedModule } from '../modules/module-directory.js';
import { initialiseStorage } from '../modules/static-storage.js';
import type { Process } from '../process.js';
import { runsInSystemState } from '../processes/lifecycle.js';
import { Registers } from '../registers.js';
import { abort, takeException, vectorSize } from './exceptions.js';
import { push, runSubroutine, useSystemStack } from './guest-calls.js';

export const trapCount = 16;

const functionWordSize = 2;
/** d0 to a5: all but a6 and a7. */
const resultRegisters = 14;

/** An entry into a handler, or into the program's own routine for traps that have none. */
interface Entry {
  module: LoadedModule;
  offset: number;
  staticBase: number;
  /** The function code and the vector offset; 0 for the initialisation. */
  selector: number;
}

/** Gives a linked module its static storage and runs its initialisation. */
export function* installTrapHandler(call: Call, number: number, module: LoadedModule): Task {
  const { kernel, memory, process, registers } = call;
  const storage = { start: 0, end: 0 };
  const installed = { module, storage, staticBase: registers.a[6] };
  process.traps.set(number, installed);
  try {
    if (module.type !== moduleTypes.TrapLib || module.size < trapHeader.size) fail('E$NEMod');
    const { dataSize, stackSize, entryOffset, initOffset } = trapHeader.read(module.bytes);
    const size = roundUp(dataSize + stackSize + registers.d[1], blockSize);
    if (size > 0) {
      storage.start = kernel.allocator.allocate(size, { forUser: true });
      storage.end = storage.start + size;
      process.memory.add(storage.start, storage.end);
      installed.staticBase = storage.start + dataBias;
      initialiseStorage(memory, module, storage.start, size);
    }
    registers.a[1] = module.address + entryOffset;
    registers.a[2] = module.address;
    const task = enter(call, { ...installed, offset: initOffset, selector: 0 });
    if (task) yield* task;
  } catch (thrown) {
    removeTrapHandler(kernel, process, number);
    throw thrown;
  }
}

export function removeTrapHandler(kernel: Kernel, process: Process, number: number): void {
  const installed = process.traps.get(number);
  process.traps.delete(number);
  if (!installed || 'host' in installed) return;
  const { storage, module } = installed;
  const owned = process.memory.remove(storage.start, storage.end);
  if (owned) kernel.allocator.release(storage.start, sizeOf(storage));
  kernel.modules.release(module);
}

/** Serves a program's `tcall`. */
export function callTrapHandler(kernel: Kernel, process: Process, exception: CpuException): void {
  const { memory } = kernel;
  const { registers } = process;
  const call = { kernel, memory, process, registers };
  try {
    const functionCode = memory.read16(registers.pc);
    registers.pc += functionWordSize;
    const number = exception.vector - vectors.trap;
    const installed = process.traps.get(number);
    const selector = (functionCode << 16) | (exception.vector * vectorSize);
    if (installed && 'host' in installed) {
      const vector = installed.host(call, functionCode);
      if (vector !== undefined) takeException(kernel, process, { ...exception, vector });
    } else {
      const entry = installed ? mainEntry(installed.module) : defaultEntry(process, number);
      const staticBase = installed?.staticBase ?? registers.a[6];
      const task = enter(call, { ...entry, staticBase, selector });
      if (task) process.top.task = returnError(registers, task);
    }
    process.debugSession?.countCall(registers);
  } catch (thrown) {
    abort(kernel, process, exception, errorNumberOf(thrown));
  }
}

function mainEntry(module: LoadedModule) {
  return { module, offset: executableHeader.read(module.bytes).entryOffset };
}

/** Without one, E$Trap and the errors after it stand for traps 1 to 15. */
function defaultEntry({ module }: Process, number: number) {
  const offset = module ? executableHeader.read(module.bytes).exceptionOffset : 0;
  return module && offset !== 0 ? { module, offset } : fail(errorNumber('E$Trap') + number - 1);
}

function* returnError(registers: Registers, task: Task): Task {
  const error = yield* attempt(task);
  if (error !== undefined) registers.setError(error);
}

/** A user-state handler is a subroutine of the program; only one in system state needs a task. */
function enter(call: Call, entry: Entry): Task | undefined {
  const { memory, registers } = call;
  if (entry.module.type === moduleTypes.TrapLib && runsInSystemState(entry.module)) {
    return enterInSystemState(call, entry);
  }
  push(memory, registers, [registers.pc, entry.selector, registers.a[6]]);
  registers.a[6] = entry.staticBase;
  registers.pc = entry.module.address + entry.offset;
  return undefined;
}

function* enterInSystemState({ kernel, process, registers: caller }: Call, entry: Entry): Task {
  const registers = new Registers().copyFrom(caller);
  useSystemStack(process, registers);
  if (entry.selector === 0) registers.a[1] = kernel.globals.address;
  registers.a[6] = entry.staticBase;
  registers.pc = entry.module.address + entry.offset;
  yield* runSubroutine(kernel, process, registers, [entry.selector, caller.a[6]]);
  caller.values.set(registers.values.subarray(0, resultRegisters));
  caller.setConditionCodes(registers.sr);
}
