import { layout } from '../os9/layout.js';

export const statusBits = {
  carry: 0x0001,
  conditionCodes: 0x00ff,
  interruptMask: 0x0700,
  supervisor: 0x2000,
  trace: 0x8000,
} as const;

const registerCount = 8;
const longSize = 4;

/** A register image as OS-9 stacks it. */
export const registerImage = layout()
  .bytes('data', registerCount * longSize) // R$d0 to R$d7
  .bytes('address', registerCount * longSize) // R$a0 to R$a7
  .uint16('status') // R$sr
  .uint32('pc') // R$pc
  .uint16('format'); // R$fmt

/** The registers of guest code that is not running. Values are unsigned; stores wrap. */
export class Registers {
  readonly d = new Uint32Array(registerCount);
  readonly a = new Uint32Array(registerCount);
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

  copyFrom(other: Registers): this {
    this.d.set(other.d);
    this.a.set(other.a);
    this.sr = other.sr;
    this.pc = other.pc;
    return this;
  }

  toImage(): Uint8Array {
    const image = registerImage.encode({ status: this.sr, pc: this.pc });
    const view = new DataView(image.buffer);
    [...this.d, ...this.a].forEach((value, index) => view.setUint32(index * longSize, value));
    return image;
  }

  fromImage(image: Uint8Array): this {
    const view = new DataView(image.buffer, image.byteOffset);
    for (let index = 0; index < registerCount; index++) {
      this.d[index] = view.getUint32(index * longSize);
      this.a[index] = view.getUint32((registerCount + index) * longSize);
    }
    this.sr = view.getUint16(registerImage.offsetOf('status'));
    this.pc = view.getUint32(registerImage.offsetOf('pc'));
    return this;
  }
}
