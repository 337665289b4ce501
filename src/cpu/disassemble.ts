import { callName, mathFunctions, mathTrap } from '../os9/calls.js';
import { hex } from '../os9/text.js';
import { bits, plus, signExtended, zeroExtended, type Value } from './code.js';
import type { CpuModel } from './models.js';
import { decodeAt, type PlacedInstruction } from './table/decode.js';
import { registerName } from './table/names.js';
import { indexOptions, type Indexed, type Operand } from './table/operands.js';

export interface Disassembled {
  address: number;
  /** In bytes. A system call includes its number. */
  length: number;
  /** In r68's syntax; what is no instruction is `dc.w`. */
  text: string;
}

/** Spells an address that is reached relative to the PC. */
export type Labeller = (address: number) => string;

const conditionNames = 't f hi ls cc cs ne eq vc vs pl mi ge lt gt le';

/** Small numbers read best in decimal. */
function number(value: Value): string {
  const magnitude = Math.abs(Number(value));
  return magnitude < 10 ? String(value) : `${Number(value) < 0 ? '-' : ''}$${hex(magnitude)}`;
}

const register = (value: Value) => registerName(Number(value));

const wordAt = (bytes: Uint8Array, address: number) => (bytes[address] << 8) | bytes[address + 1];

/** The address that an operand names relative to the PC, if it does. */
export function relativeTarget(operand: Operand): number | undefined {
  if (operand.kind === 'relative' || operand.kind === 'target') return Number(operand.address);
  if (operand.kind !== 'indexed' || operand.register !== undefined) return undefined;
  const hasNoBase = bits(operand.options, indexOptions.noBase, 1);
  return hasNoBase ? undefined : Number(plus(operand.origin, operand.displacement));
}

function indexedText(operand: Indexed, label: Labeller): string {
  const [extension, options] = [Number(operand.extension), Number(operand.options)];
  const has = (bit: number) => ((options >> bit) & 1) === 1;
  const scale = operand.scale === 0 ? '' : `*${1 << Number(operand.scale)}`;
  const index = `${registerName(extension >> 12)}.${extension & 0x800 ? 'l' : 'w'}${scale}`;
  const reached = relativeTarget(operand);
  const size = operand.displacement === signExtended(operand.displacement, 2) ? '' : '.l';
  const displacement =
    (reached === undefined ? number(operand.displacement) : label(reached)) + size;
  const name = operand.register === undefined ? 'pc' : register(operand.register);
  if (options === 0) return `${displacement}(${name},${index})`;

  const base = has(indexOptions.noBase) ? (name === 'pc' ? ['zpc'] : []) : [name];
  const indexes = has(indexOptions.noIndex) ? [] : [index];
  if ((options & 3) === 0) return `(${[displacement, ...base, ...indexes].join()})`;
  const [inner, outer] = has(indexOptions.postIndexed) ? [[], indexes] : [indexes, []];
  const pointer = `[${[displacement, ...base, ...inner].join()}]`;
  return `(${[pointer, ...outer, number(operand.outerDisplacement)].join()})`;
}

function operandText(operand: Operand, extension: number, label: Labeller): string {
  switch (operand.kind) {
    case 'data':
    case 'address':
      return register(operand.register);
    case 'indirect':
      return `(${register(operand.register)})`;
    case 'postincrement':
      return `(${register(operand.register)})+`;
    case 'predecrement':
      return `-(${register(operand.register)})`;
    case 'displaced':
      return `${number(operand.displacement)}(${register(operand.register)})`;
    case 'indexed':
      return indexedText(operand, label);
    case 'absolute':
      return operand.size === 2
        ? `(${number(operand.address)}).w`
        : `($${hex(Number(operand.address))}).l`;
    case 'relative':
      return `${label(Number(operand.address))}(pc)`;
    case 'target':
      return label(Number(operand.address));
    case 'immediate': {
      const { size, value } = operand;
      return `#${number(size ? Number(zeroExtended(value, size)) >>> 0 : value)}`;
    }
    case 'named':
      return operand.name(extension);
  }
}

export function statement(mnemonic: string, operands: string): string {
  return `${mnemonic.padEnd(7)} ${operands}`.trimEnd();
}

function instructionText(instruction: PlacedInstruction, label: Labeller): string {
  const { mnemonic, condition, extension, operands } = instruction;
  const name = mnemonic.replace('*', conditionNames.split(' ')[condition]).replace(/^dbf$/, 'dbra');
  const text = operands.map((operand) => operandText(operand, Number(extension), label)).join();
  // A long division that keeps no remainder names its register once.
  const single = /^div.l\.l$/.test(name) && /^(.*,)(d\d):\2$/.exec(text);
  if (single) return statement(name.replace('l.', '.'), single[1] + single[2]);
  return statement(name, text.replace(/,([{:])/, '$1'));
}

export function dataWords(bytes: Uint8Array, address: number, length: number): Disassembled {
  const words = Array.from(
    { length: length / 2 },
    (_, index) => `$${hex(wordAt(bytes, address + 2 * index), 4)}`,
  );
  return { address, length, text: statement('dc.w', words.join()) };
}

const trapOpcode = 0x4e40;

/** Under OS-9 a function's number follows every TRAP. */
function trapText(trap: number, code: number): string {
  if (trap === 0) return statement('os9', callName(code) ?? number(code));
  const math = trap === mathTrap ? Object.entries(mathFunctions) : [];
  const name = math.find(([, number]) => number === code)?.[0];
  return statement('tcall', `${trap},${name ?? number(code)}`);
}

/** The instruction at `bytes[address]`. For a running guest, pass `cpu.memory.bytes`. */
export function disassemble(
  bytes: Uint8Array,
  address: number,
  model: CpuModel,
  label: Labeller = (target) => `$${hex(target)}`,
): Disassembled {
  const opcode = wordAt(bytes, address);
  if ((opcode & ~15) === trapOpcode && address + 4 <= bytes.length) {
    return { address, length: 4, text: trapText(opcode & 15, wordAt(bytes, address + 2)) };
  }
  const instruction = decodeAt(model, bytes, address);
  const length = instruction ? instruction.next - address : 2;
  if (!instruction?.mnemonic) return dataWords(bytes, address, length);
  return { address, length, text: instructionText(instruction, label) };
}
