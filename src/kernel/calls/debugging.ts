import { statusBits } from '../../cpu/flags.js';
import { vectors } from '../../cpu/vectors.js';
import { exceptionError, fail, type Call, type CallTable } from '../call.js';
import { vectorSize } from '../execution/exceptions.js';
import { longSize } from '../guest-record.js';
import { groupOf, type Process } from '../process.js';
import { DebugSession } from '../processes/debug-session.js';
import { createChild } from '../processes/lifecycle.js';
import { registerImage } from '../registers.js';
import { forkArguments } from './processes.js';

const mostBreakpoints = 16;
const stopCodes = { counted: 0, breakpoint: 1, signal: 3 } as const;
const fullSpeed = 0xffffffff;
const bufferSize = registerImage.offsetOf('format');

export const debugCalls: CallTable = {
  *F$DFork(call) {
    const { kernel, memory, process, registers } = call;
    const request = forkArguments(call);
    const buffer = registers.a[2];
    memory.view(buffer, bufferSize);
    const child = yield* createChild(kernel, process, request);
    child.debugSession = new DebugSession(kernel.scheduler, child, buffer);
    const privileged = groupOf(child.module?.owner ?? 0) === 0 && !process.superUser;
    if (privileged || child.registers.systemState) {
      yield* endChild(call, child, child.debugSession);
      fail('E$Permit');
    }
    child.registers.sr |= statusBits.trace;
    memory.write(buffer, child.registers.toImage().subarray(0, bufferSize));
    registers.setWord(0, child.id);
    registers.a[0] += request.name.length;
  },

  *F$DExec(call) {
    const { memory, process, registers } = call;
    const { child, session } = debuggedChild(call);
    if (session.exitStatus !== undefined) fail('E$PrcAbt');
    const count = registers.d[1];
    const unlimited = count === 0 || count === fullSpeed;
    child.registers.restore(memory.view(session.registerBuffer, bufferSize));
    yield* session.run(process, unlimited ? Infinity : count, breakpointsOf(call));
    memory.write(session.registerBuffer, child.registers.toImage().subarray(0, bufferSize));
    registers.d[0] = session.executed;
    if (!unlimited) registers.d[1] = session.remaining;
    reportStop(call, session);
  },

  *F$DExit(call) {
    const { child, session } = debuggedChild(call);
    yield* endChild(call, child, session);
  },
};

function debuggedChild({ process, registers }: Call) {
  const child = process.children.find(({ id }) => id === registers.word(0));
  return child?.debugSession ? { child, session: child.debugSession } : fail('E$IPrcID');
}

function breakpointsOf({ memory, registers }: Call): number[] {
  const length = registers.word(2);
  if (length > mostBreakpoints) fail('E$Param');
  return Array.from({ length }, (_, index) => memory.read32(registers.a[0] + index * longSize));
}

/** d2 tells why the child stopped; an exception is also the call's error. */
function reportStop({ memory, registers }: Call, session: DebugSession): void {
  const { exception } = session;
  registers.setWord(2, stopCode(session));
  if (!exception) return;
  if (exception.fault) {
    registers.d[4] = exception.fault.address;
    registers.setWord(5, memory.read16(exception.instructionAddress));
  }
  fail(exceptionError(exception.vector));
}

function stopCode({ exception, exitStatus, atBreakpoint, interrupted }: DebugSession): number {
  if (exitStatus !== undefined) return vectors.trap * vectorSize;
  if (exception) return exception.vector * vectorSize;
  return stopCodes[atBreakpoint ? 'breakpoint' : interrupted ? 'signal' : 'counted'];
}

function* endChild({ kernel, process }: Call, child: Process, session: DebugSession) {
  session.kill();
  while (child.exitStatus === undefined && !process.condemned) {
    yield* kernel.scheduler.sleep(process, 0, 'child');
  }
  if (child.exitStatus !== undefined) kernel.processes.remove(child);
}
