// A 68881 behind the line-F exception, in the place of Microware's fpu module.
import { hex } from '../../os9/text.js';
import { type Call, fail } from '../call.js';
import { extendedOperand, operandFormats } from './float-formats.js';
import { type Environment, exceptions, type Float, quietBit, round } from './float.js';
import { Instruction, modes } from '../execution/instruction.js';
import { constantAt, cosine, type Operation, operations, sine } from './fpu-operations.js';
import { fpuOf, type FpuState } from './fpu-state.js';

const opcodes = { mask: 0xfe00, fpu: 0xf200 };
const instructionTypes = { general: 0, conditional: 1, branchWord: 2, branchLong: 3 };
const commandClasses = {
  register: 0,
  load: 2,
  store: 3,
  loadControl: 4,
  storeControl: 5,
  loadMany: 6,
  storeMany: 7,
};
const constantSource = 7;
const sineAndCosine = 0x30;

/** Executes the instruction at the PC, or reports it and returns false if it is not emulated. */
export function emulateFpu({ kernel, memory, process, registers }: Call): boolean {
  const instruction = new Instruction(registers, memory);
  if ((instruction.opcode & opcodes.mask) !== opcodes.fpu) return false;
  if (execute(instruction, fpuOf(process))) return true;
  const words = [instruction.opcode, memory.read16(registers.pc + 2)];
  kernel.machine.observer?.unimplemented(
    `FPU instruction $${words.map((word) => hex(word, 4)).join(' $')}`,
  );
  return false;
}

function execute(instruction: Instruction, fpu: FpuState): boolean {
  const type = (instruction.opcode >> 6) & 7;
  if (type > instructionTypes.branchLong) return false;
  if (type === instructionTypes.general) return general(instruction, fpu);
  if (type === instructionTypes.conditional) conditional(instruction, fpu);
  else branch(instruction, test(fpu, instruction.opcode), type === instructionTypes.branchLong);
  instruction.finish();
  return true;
}

function general(instruction: Instruction, fpu: FpuState): boolean {
  const command = instruction.word();
  const commandClass = command >> 13;
  if (commandClass >= commandClasses.loadControl) {
    const move = commandClass >= commandClasses.loadMany ? moveMany : moveControl;
    move(instruction, fpu, command, (commandClass & 1) === 1);
    instruction.finish();
    return true;
  }
  const environment = fpu.environment();
  const perform = commandClass === commandClasses.store ? store : calculate;
  if (!perform(instruction, fpu, command, environment)) return false;
  fpu.instructionAddress = instruction.registers.pc;
  instruction.finish();
  const error = fpu.record(environment);
  return error ? fail(error) : true;
}

const sourceField = (command: number) => (command >> 10) & 7;
const registerField = (command: number) => (command >> 7) & 7;

function store(
  instruction: Instruction,
  fpu: FpuState,
  command: number,
  environment: Environment,
): boolean {
  const format = operandFormats[sourceField(command)];
  const value = quieted(fpu.data[registerField(command)], environment);
  if (format) instruction.write(format.size, format.encode(value, environment));
  return format !== undefined;
}

function calculate(
  instruction: Instruction,
  fpu: FpuState,
  command: number,
  environment: Environment,
): boolean {
  const opmode = command & 0x7f;
  const isConstant =
    command >> 13 === commandClasses.load && sourceField(command) === constantSource;
  const isPair = !isConstant && (opmode & ~7) === sineAndCosine;
  const operation = isPair ? sine : operations[isConstant ? 0 : opmode];
  const source =
    operation && (isConstant ? constantAt(opmode) : readSource(instruction, fpu, command));
  if (!operation || !source) return false;
  if (isPair) apply(cosine, source, opmode & 7, fpu, environment);
  apply(operation, source, registerField(command), fpu, environment);
  return true;
}

function readSource(instruction: Instruction, fpu: FpuState, command: number): Float | undefined {
  if (command >> 13 === commandClasses.register) return fpu.data[sourceField(command)];
  const format =
    command >> 13 === commandClasses.load ? operandFormats[sourceField(command)] : undefined;
  return format?.decode(instruction.read(format.size));
}

function apply(
  operation: Operation,
  source: Float,
  register: number,
  fpu: FpuState,
  environment: Environment,
): void {
  const operands = 'dyadic' in operation ? [fpu.data[register], source] : [source];
  const exact =
    operands.map((operand) => quieted(operand, environment)).find(({ kind }) => kind === 'nan') ??
    ('dyadic' in operation
      ? operation.dyadic(fpu.data[register], source, environment)
      : operation.monadic(source, environment));
  if (operation.isTest) return fpu.setConditions(exact);
  fpu.data[register] = round(exact, operation.format ?? fpu.precision, environment);
  fpu.setConditions(fpu.data[register]);
}

function quieted(value: Float, environment: Environment): Float {
  if (value.kind !== 'nan' || value.mantissa & quietBit) return value;
  environment.raised |= exceptions.signallingNan;
  return { ...value, mantissa: value.mantissa | quietBit };
}

/** In the order that they have in memory, each with its bit in the command word. */
const controlRegisters = [
  { name: 'control', bit: 0x1000, writable: 0x0000fff0 },
  { name: 'status', bit: 0x0800, writable: 0x0ffffff8 },
  { name: 'instructionAddress', bit: 0x0400, writable: 0xffffffff },
] as const;

function moveControl(
  instruction: Instruction,
  fpu: FpuState,
  command: number,
  isStore: boolean,
): void {
  const chosen = controlRegisters.filter(({ bit }) => command & bit);
  if (isStore)
    return writeAll(
      instruction,
      4,
      chosen.map(({ name }) => BigInt(fpu[name] >>> 0)),
    );
  readAll(instruction, 4, chosen.length).forEach((bits, index) => {
    fpu[chosen[index].name] = Number(bits) & chosen[index].writable;
  });
}

const listBits = { dynamic: 0x0800, fp0First: 0x1000 };

/** FMOVEM. Whichever way the list is written, the lowest register has the lowest address. */
function moveMany(
  instruction: Instruction,
  fpu: FpuState,
  command: number,
  isStore: boolean,
): void {
  const list = command & listBits.dynamic ? instruction.registers.d[(command >> 4) & 7] : command;
  const isListed = (register: number) =>
    list & (command & listBits.fp0First ? 0x80 >> register : 1 << register);
  const chosen = [...fpu.data.keys()].filter(isListed);
  const { size } = extendedOperand;
  if (isStore) {
    return writeAll(
      instruction,
      size,
      chosen.map((register) => extendedOperand.encode(fpu.data[register], fpu.environment())),
    );
  }
  readAll(instruction, size, chosen.length).forEach((bits, index) => {
    fpu.data[chosen[index]] = extendedOperand.decode(bits);
  });
}

function readAll(instruction: Instruction, size: number, count: number): bigint[] {
  const all = instruction.read(size * count);
  return Array.from({ length: count }, (_, index) =>
    BigInt.asUintN(8 * size, all >> BigInt(8 * size * (count - 1 - index))),
  );
}

function writeAll(instruction: Instruction, size: number, items: bigint[]): void {
  instruction.write(
    size * items.length,
    items.reduce((all, bits) => (all << BigInt(8 * size)) | bits, 0n),
  );
}

function test(fpu: FpuState, predicate: number): boolean {
  const error =
    fpu.objects(predicate) && fpu.record({ ...fpu.environment(), raised: exceptions.unordered });
  return error ? fail(error) : fpu.holds(predicate);
}

function branch(instruction: Instruction, isTaken: boolean, isLong = false): void {
  const target = instruction.pc + instruction.displacement(isLong);
  if (isTaken) instruction.pc = target;
}

/** Words of operand after FTRAPcc, by the register field. */
const trapOperands: Record<number, number | undefined> = { 2: 1, 3: 2, 4: 0 };

/** FDBcc, FTRAPcc and FScc. */
function conditional(instruction: Instruction, fpu: FpuState): void {
  const { mode, register, registers } = instruction;
  const holds = test(fpu, instruction.word());
  const trapWords = mode === modes.other ? trapOperands[register] : undefined;
  if (mode === modes.addressRegister) {
    if (!holds) registers.setWord(register, registers.word(register) - 1);
    branch(instruction, !holds && registers.word(register) !== 0xffff);
  } else if (trapWords !== undefined) {
    instruction.pc += 2 * trapWords;
    instruction.finish();
    if (holds) fail('E$TrapV');
  } else instruction.write(1, holds ? 0xffn : 0n);
}
