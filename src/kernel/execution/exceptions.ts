import { statusBits } from '../../cpu/flags.js';
import type { CpuException } from '../../cpu/vectors.js';
import type { Fault } from '../../machine/observer.js';
import { errorNumber } from '../../os9/error-codes.js';
import { exceptionError } from '../call.js';
import type { Kernel } from '../kernel.js';
import type { ExceptionHandler, Process } from '../process.js';
import { terminate } from '../processes/lifecycle.js';
import { descriptorOf } from '../processes/process-descriptor.js';
import { registerImage, Registers } from '../registers.js';
import { emulate } from './emulation.js';

export const vectorSize = 4;

/** The image that an F$STrap handler gets has no format word. */
const handlerFrameSize = registerImage.offsetOf('format');

export function faultOf(exception: CpuException, registers = new Registers()): Fault {
  return {
    vector: exception.vector,
    registers: { values: registers.values, pc: exception.instructionAddress, sr: registers.sr },
    address: exception.fault?.address,
  };
}

/** A program's exception: emulated, or passed to its debugger or its handler, or else its end. */
export function takeException(kernel: Kernel, process: Process, exception: CpuException): void {
  const left = emulate(kernel, process, exception);
  if (!left || recover(kernel, process, left)) return;
  const handler = process.exceptionHandlers.get(left.vector);
  if (process.debugSession?.takeException(left, handler !== undefined)) return;
  if (!handler) return abort(kernel, process, left, exceptionError(left.vector));
  try {
    enterHandler(kernel, process.registers, handler, left.vector);
  } catch {
    abort(kernel, process, left, errorNumber('E$StkOvf'));
  }
}

/**
 * An exception in code that the kernel called. Unless that code has set a way to recover, it
 * returns the exception's error, as if it had failed in the usual way.
 */
export function takeSystemException(kernel: Kernel, process: Process, cause: CpuException): void {
  if (recover(kernel, process, cause)) return;
  const { registers } = process.top;
  kernel.machine.observer?.processFaulted(process.id, faultOf(cause, registers));
  registers.setError(exceptionError(cause.vector));
  process.activations.pop();
}

/** Goes on at P$ExcpPC with the stack P$ExcpSP, which is how a driver probes for its hardware. */
function recover(kernel: Kernel, process: Process, cause: CpuException): boolean {
  const { vector, instructionAddress } = cause;
  const descriptor = descriptorOf(kernel, process);
  const { registers } = process.top;
  if (!registers.systemState || descriptor.long('P$ExcpSP') === 0) return false;
  if (descriptor.long('P$ExcpPC') === instructionAddress) return false;
  registers.sr = statusBits.supervisor;
  registers.setError(exceptionError(vector));
  registers.d[7] = vector * vectorSize;
  registers.a[4] = process.address;
  registers.a[6] = kernel.globals.address;
  registers.a[7] = descriptor.long('P$ExcpSP');
  registers.pc = descriptor.long('P$ExcpPC');
  return true;
}

/** Ends a process for an exception that it cannot handle. */
export function abort(kernel: Kernel, process: Process, cause: CpuException, status: number): void {
  kernel.machine.observer?.processFaulted(process.id, faultOf(cause, process.registers));
  process.top.task = terminate(kernel, process, status);
}

function enterHandler(
  { memory }: Kernel,
  registers: Registers,
  handler: ExceptionHandler,
  vector: number,
): void {
  const frame = (handler.stack || registers.a[7]) - handlerFrameSize;
  memory.write(frame, registers.toImage().subarray(0, handlerFrameSize));
  registers.d[7] = vector * vectorSize;
  registers.a[0] = registers.pc;
  registers.a[1] = registers.a[7];
  registers.a[5] = registers.a[7] = frame;
  registers.pc = handler.routine;
}
