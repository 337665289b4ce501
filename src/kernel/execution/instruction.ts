// For instructions that the kernel emulates: their words, and the 68020's effective addresses.
import { signedWord } from '../../os9/numbers.js';
import { fail } from '../call.js';
import type { GuestMemory } from '../guest-memory.js';
import type { Registers } from '../registers.js';

export const modes = {
  dataRegister: 0,
  addressRegister: 1,
  indirect: 2,
  postincrement: 3,
  predecrement: 4,
  displaced: 5,
  indexed: 6,
  other: 7,
} as const;

const otherModes = { absoluteWord: 0, absoluteLong: 1, pcDisplaced: 2, pcIndexed: 3, immediate: 4 };
const extensionBits = {
  longIndex: 0x800,
  full: 0x100,
  noBase: 0x80,
  noIndex: 0x40,
  indexAfter: 0x04,
};
const stackPointer = 7;

/** One instruction as it is read. The caller's PC stays until `finish`. */
export class Instruction {
  /** The address of the next word. */
  pc: number;
  readonly opcode: number;
  readonly mode: number;
  readonly register: number;

  constructor(
    readonly registers: Registers,
    private readonly memory: GuestMemory,
  ) {
    this.pc = registers.pc;
    this.opcode = this.word();
    this.mode = (this.opcode >> 3) & 7;
    this.register = this.opcode & 7;
  }

  word(): number {
    this.pc += 2;
    return this.memory.read16(this.pc - 2);
  }

  /** A signed word or long. */
  displacement(isLong: boolean): number {
    return isLong ? (this.word() << 16) | this.word() : signedWord(this.word());
  }

  finish(): void {
    this.registers.pc = this.pc >>> 0;
  }

  /** The operand as one big-endian number. */
  read(size: number): bigint {
    if (this.mode <= modes.addressRegister) {
      return BigInt.asUintN(8 * size, BigInt(this.registers.values[this.directRegister(size)]));
    }
    const bytes = this.memory.view(this.address(size), size);
    return BigInt(`0x0${Buffer.from(bytes).toString('hex')}`);
  }

  write(size: number, bits: bigint): void {
    if (this.mode <= modes.addressRegister) {
      const [{ values }, register] = [this.registers, this.directRegister(size)];
      values[register] += Number(bits) - (values[register] % 0x100 ** size);
      return;
    }
    if (this.mode === modes.other && this.register > otherModes.absoluteLong) fail('E$1111');
    const bytes = Buffer.from(bits.toString(16).padStart(2 * size, '0'), 'hex');
    this.memory.write(this.address(size), bytes);
  }

  private directRegister(size: number): number {
    return size > 4 ? fail('E$1111') : 8 * this.mode + this.register;
  }

  private address(size: number): number {
    const {
      registers: { a },
      register,
    } = this;
    const step = size === 1 && register === stackPointer ? 2 : size;
    const base = a[register];
    switch (this.mode) {
      case modes.indirect:
        return base;
      case modes.postincrement:
        a[register] += step;
        return base;
      case modes.predecrement:
        a[register] -= step;
        return a[register];
      case modes.displaced:
        return (base + this.displacement(false)) >>> 0;
      case modes.indexed:
        return this.indexed(base) >>> 0;
      default:
        return this.otherAddress(size) >>> 0;
    }
  }

  private otherAddress(size: number): number {
    const { pc, register } = this;
    if (register <= otherModes.absoluteLong)
      return this.displacement(register === otherModes.absoluteLong);
    if (register === otherModes.pcDisplaced) return pc + this.displacement(false);
    if (register === otherModes.pcIndexed) return this.indexed(pc);
    if (register !== otherModes.immediate) fail('E$1111');
    // An immediate byte is the low half of a word.
    this.pc += Math.max(size, 2);
    return this.pc - size;
  }

  private indexed(register: number): number {
    const extension = this.word();
    const { longIndex, full, noBase, noIndex, indexAfter } = extensionBits;
    const unscaled = this.registers.values[extension >> 12];
    const scaled =
      (extension & longIndex ? unscaled : signedWord(unscaled)) << ((extension >> 9) & 3);
    if (!(extension & full)) return register + scaled + ((extension << 24) >> 24);
    const sized = (code: number) => (code < 2 ? 0 : this.displacement(code === 3));
    const base = (extension & noBase ? 0 : register) + sized((extension >> 4) & 3);
    const index = extension & noIndex ? 0 : scaled;
    if ((extension & 3) === 0) return base + index;
    const [before, after] = extension & indexAfter ? [0, index] : [index, 0];
    return this.memory.read32((base + before) >>> 0) + after + sized(extension & 3);
  }
}
