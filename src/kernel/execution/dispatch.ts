import { callName, callNumbers, type CallName } from '../../os9/calls.js';
import { hex } from '../../os9/text.js';
import {
  attempt,
  errorNumberOf,
  fail,
  type Call,
  type CallHandler,
  type CallTable,
  type Task,
} from '../call.js';
import { alarmCalls } from '../calls/alarms.js';
import { bitmapCalls } from '../calls/bitmaps.js';
import { debugCalls } from '../calls/debugging.js';
import { errorCalls } from '../calls/errors.js';
import { eventCalls } from '../calls/events.js';
import { informationCalls } from '../calls/information.js';
import { memoryCalls } from '../calls/memory.js';
import { moduleCalls } from '../calls/modules.js';
import { nameCalls } from '../calls/names.js';
import { processCalls } from '../calls/processes.js';
import { semaphoreCalls } from '../calls/semaphores.js';
import { signalCalls } from '../calls/signals.js';
import { systemStateCalls } from '../calls/system-state.js';
import { timeCalls } from '../calls/time.js';
import { trapCalls } from '../calls/traps.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process.js';

/** The F$ calls that any program may make. */
export const kernelCalls: CallTable = {
  ...alarmCalls,
  ...bitmapCalls,
  ...debugCalls,
  ...errorCalls,
  ...eventCalls,
  ...informationCalls,
  ...memoryCalls,
  ...moduleCalls,
  ...nameCalls,
  ...processCalls,
  ...semaphoreCalls,
  ...signalCalls,
  ...timeCalls,
  ...trapCalls,
};

/** The virtual time of a call, in instructions: about what a short one takes on real OS-9. */
const callCost = 200;
const callWordSize = 2;

/** When these succeed, the caller does not go on after its TRAP. */
const neverReturning: number[] = [callNumbers.F$Exit, callNumbers.F$RTE, callNumbers.F$Chain];

/** The handlers by call number, for each state of the caller. F$SSvc changes them. */
export class DispatchTable {
  readonly user = new Map<number, CallHandler>();
  readonly system = new Map<number, CallHandler>();

  constructor() {
    this.add(kernelCalls);
    this.add(systemStateCalls, [this.system]);
  }

  add(calls: CallTable, tables = [this.user, this.system]): void {
    for (const [name, handler] of Object.entries(calls)) {
      for (const table of tables) table.set(callNumbers[name as CallName], handler);
    }
  }
}

/** Serves a TRAP #0. A call that has to wait is left as the caller's task. */
export function startCall(kernel: Kernel, process: Process, trapAddress: number): void {
  const activation = process.top;
  const { registers } = activation;
  const call = { kernel, memory: kernel.memory, process, registers };
  let number = -1;
  try {
    number = kernel.memory.read16(registers.pc);
    registers.pc += callWordSize;
    account(call, number);
    observerOf(call)?.callStarted(process.id, number, registers.values, trapAddress);
    registers.setConditionCodes(0);
    const task = handlerOf(call, number)(call);
    if (task) activation.task = complete(call, number, task);
    else end(call, number);
  } catch (thrown) {
    end(call, number, errorNumberOf(thrown));
  }
}

function handlerOf({ kernel, registers }: Call, number: number): CallHandler {
  const handler = kernel.calls[registers.systemState ? 'system' : 'user'].get(number);
  if (handler) return handler;
  // A privileged call is unknown to user state on real OS-9 too, so that is no gap of ours.
  if (kernel.calls.system.has(number)) fail('E$UnkSvc');
  return kernel.unimplemented(callName(number) ?? `system call $${hex(number, 2)}`);
}

function* complete(call: Call, number: number, task: Task): Task {
  end(call, number, yield* attempt(task));
}

function end(call: Call, number: number, error?: number): void {
  if (error !== undefined) call.registers.setError(error);
  else if (neverReturning.includes(number)) return;
  observerOf(call)?.callEnded(call.process.id, call.registers.values, error);
  call.process.debugSession?.countCall(call.registers);
}

/** Only a program's own calls are told, not those of the drivers that serve them. */
function observerOf({ kernel, process, registers }: Call) {
  return registers === process.registers ? kernel.machine.observer : undefined;
}

function account({ kernel, process }: Call, number: number): void {
  const { clock, cpu } = kernel.machine;
  const { usage } = process;
  usage.lastCall = number;
  usage[number < callNumbers.I$Attach ? 'kernelCalls' : 'ioCalls']++;
  usage.systemTime += callCost;
  clock.spend(callCost);
  if (clock.untilNextEvent === 0) cpu.requestStop();
}
