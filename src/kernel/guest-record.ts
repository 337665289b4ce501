import type { GuestMemory } from './guest-memory.js';

export const [wordSize, longSize] = [2, 4];

/** An array fills the slots that follow one another from the field's offset. */
type Values<Name extends string> = Partial<Record<Name, number | readonly number[]>>;

/** One of the kernel's structures in guest memory, by the names and offsets that programs know. */
export class GuestRecord<Name extends string> {
  constructor(
    private readonly memory: GuestMemory,
    readonly address: number,
    private readonly offsets: Readonly<Record<Name, number>>,
  ) {}

  byte(name: Name): number {
    return this.memory.read8(this.address + this.offsets[name]);
  }

  word(name: Name): number {
    return this.memory.read16(this.address + this.offsets[name]);
  }

  long(name: Name): number {
    return this.memory.read32(this.address + this.offsets[name]);
  }

  setBytes(values: Values<Name>): this {
    return this.store(values, 1, (address, value) => this.memory.write8(address, value));
  }

  setWords(values: Values<Name>): this {
    return this.store(values, wordSize, (address, value) => this.memory.write16(address, value));
  }

  setLongs(values: Values<Name>): this {
    return this.store(values, longSize, (address, value) => this.memory.write32(address, value));
  }

  private store(values: Values<Name>, size: number, write: (at: number, value: number) => void) {
    for (const name in values) {
      const address = this.address + this.offsets[name];
      const value: Values<string>[string] = values[name];
      if (typeof value === 'number') write(address, value);
      else value?.forEach((each, slot) => write(address + slot * size, each));
    }
    return this;
  }
}
