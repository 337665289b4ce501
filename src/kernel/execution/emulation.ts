// Instructions that the kernel carries out for a program when the CPU refuses them.
import { vectors, type CpuException } from '../../cpu/vectors.js';
import { errorNumberOf, exceptionError, type Call } from '../call.js';
import { wordSize } from '../guest-record.js';
import { hostServices } from '../host-services.js';
import type { Kernel } from '../kernel.js';
import { Instruction, modes } from './instruction.js';
import type { Process } from '../process.js';

const [moveFromSr, moveFromCcr] = [0x40c0, 0x42c0];
const operandBits = 0x3f;
/** (xxx).L, the last of the operands that can be written. */
const lastWritableOperand = 0x39;

/** The exception that is left after the kernel has tried the instruction, if any. */
export function emulate(
  kernel: Kernel,
  process: Process,
  exception: CpuException,
): CpuException | undefined {
  const { registers } = process;
  const stackedPc = registers.pc;
  registers.pc = exception.instructionAddress;
  try {
    if (perform({ kernel, memory: kernel.memory, process, registers }, exception.vector)) {
      process.debugSession?.countCall(registers);
      return undefined;
    }
    registers.pc = stackedPc;
    return exception;
  } catch (thrown) {
    return { ...exception, vector: errorNumberOf(thrown) - exceptionError(0) };
  }
}

function perform(call: Call, vector: number): boolean | undefined {
  if (vector === vectors.lineF) return hostServices.lineF?.(call);
  if (vector === vectors.privilegeViolation) return moveConditionCodes(call, moveFromSr);
  return vector === vectors.illegalInstruction && moveConditionCodes(call, moveFromCcr);
}

/** The 68000 has no MOVE from CCR, and later CPUs keep MOVE from SR from programs. */
function moveConditionCodes({ memory, registers }: Call, opcode: number): boolean {
  const instruction = new Instruction(registers, memory);
  const operand = instruction.opcode & operandBits;
  const writable = instruction.mode !== modes.addressRegister && operand <= lastWritableOperand;
  if (instruction.opcode - operand !== opcode || !writable) return false;
  instruction.write(wordSize, BigInt(registers.sr & 0xff));
  instruction.finish();
  return true;
}
