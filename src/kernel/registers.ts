import { statusBits } from '../cpu/flags.js';
import { layout } from '../os9/layout.js';
import { longSize } from './guest-record.js';

const registerCount = 8;

const conditionCodeBits = 0x1f;

/** A register image as OS-9 stacks it. */
export const registerImage = layout()
  .bytes('data', registerCount * longSize) // R$d0 to R$d7
  .bytes('address', registerCount * longSize) // R$a0 to R$a7
  .uint16('status') // R$sr
  .uint32('pc') // R$pc
  .uint16('format'); // R$fmt

/** The registers of guest code that is not running. Values are unsigned; stores wrap. */
export class Registers {
  /** d0 to d7, then a0 to a7; `d` and `a` are views of it. */
  readonly values = new Uint32Array(2 * registerCount);
  readonly d = this.values.subarray(0, registerCount);
  readonly a = this.values.subarray(registerCount);
  sr = 0;
  pc = 0;

  get systemState(): boolean {
    return (this.sr & statusBits.supervisor) !== 0;
  }

  get carry(): boolean {
    return (this.sr & statusBits.carry) !== 0;
  }

  byte(dataRegister: number): number {
    return this.d[dataRegister] & 0xff;
  }

  word(dataRegister: number): number {
    return this.d[dataRegister] & 0xffff;
  }

  /** Leaves the upper three bytes, as MOVE.B does. */
  setByte(dataRegister: number, value: number): void {
    this.d[dataRegister] = (this.d[dataRegister] & ~0xff) | (value & 0xff);
  }

  /** Leaves the upper half, as MOVE.W does. */
  setWord(dataRegister: number, value: number): void {
    this.d[dataRegister] = (this.d[dataRegister] & ~0xffff) | (value & 0xffff);
  }

  /** Takes the condition codes of `sr`, which is all of it that user code may choose. */
  setConditionCodes(sr: number): void {
    this.sr = (this.sr & ~conditionCodeBits) | (sr & conditionCodeBits);
  }

  /** OS-9's error return: carry set, and the number in d1. */
  setError(error: number): void {
    this.sr |= statusBits.carry;
    this.d[1] = error;
  }

  copyFrom(other: Registers): this {
    this.values.set(other.values);
    this.sr = other.sr;
    this.pc = other.pc;
    return this;
  }

  toImage(): Uint8Array {
    const image = registerImage.encode({ status: this.sr, pc: this.pc });
    const view = new DataView(image.buffer);
    this.values.forEach((value, index) => view.setUint32(index * longSize, value));
    return image;
  }

  fromImage(image: Uint8Array): this {
    const view = new DataView(image.buffer, image.byteOffset);
    for (let index = 0; index < this.values.length; index++) {
      this.values[index] = view.getUint32(index * longSize);
    }
    this.sr = view.getUint16(registerImage.offsetOf('status'));
    this.pc = view.getUint32(registerImage.offsetOf('pc'));
    return this;
  }

  /** Loads an image that guest code had in its hands, and so cannot change state or mask. */
  restore(image: Uint8Array): void {
    const { sr } = this;
    const { sr: stored } = this.fromImage(image);
    this.sr = sr;
    this.setConditionCodes(stored);
  }
}
