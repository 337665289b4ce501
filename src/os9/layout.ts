import { Parser } from 'binary-parser';
import { prebuiltParser } from './prebuilt-parsers.js';

export type ByteOrder = 'big' | 'little';

export interface Field {
  name: string;
  offset: number;
  size: number;
  kind: 'number' | 'bytes';
}

type With<Fields, Name extends string, Value> = Layout<Fields & Record<Name, Value>>;

/** A fixed record, declared once, that can be both read and written. */
export class Layout<Fields> {
  readonly fields: Field[] = [];
  size = 0;
  private parse?: (record: Uint8Array) => unknown;

  constructor(private readonly byteOrder: ByteOrder) {}

  uint8<Name extends string>(name: Name): With<Fields, Name, number> {
    return this.add(name, 1, 'number');
  }

  uint16<Name extends string>(name: Name): With<Fields, Name, number> {
    return this.add(name, 2, 'number');
  }

  uint24<Name extends string>(name: Name): With<Fields, Name, number> {
    return this.add(name, 3, 'number');
  }

  uint32<Name extends string>(name: Name): With<Fields, Name, number> {
    return this.add(name, 4, 'number');
  }

  /** Read as a view of the record, not as a copy. A shorter value is written zero-padded. */
  bytes<Name extends string>(name: Name, size: number): With<Fields, Name, Uint8Array> {
    return this.add(name, size, 'bytes');
  }

  skip(size: number): this {
    this.size += size;
    return this;
  }

  /** Continues at the offset that the manual gives. */
  at(offset: number): this {
    return this.skip(offset - this.size);
  }

  offsetOf(name: keyof Fields & string): number {
    return this.fields.filter((field) => field.name === name)[0].offset;
  }

  /** The caller makes sure that the record lies inside `bytes`. */
  read(bytes: Uint8Array, offset = 0): Fields {
    this.parse ??= this.makeParse();
    return this.parse(bytes.subarray(offset, offset + this.size)) as Fields;
  }

  /** Stores the given fields and leaves every other byte as it is. */
  write(bytes: Uint8Array, values: Partial<Fields>, offset = 0): void {
    for (const field of this.fields) {
      const value = (values as Record<string, number | Uint8Array | undefined>)[field.name];
      const start = offset + field.offset;
      if (typeof value === 'number') this.writeNumber(bytes, start, field.size, value);
      else if (value) {
        bytes.set(value.subarray(0, field.size), start);
        bytes.fill(0, start + value.length, start + field.size);
      }
    }
  }

  /** A new record, zero but for the given fields. */
  encode(values: Partial<Fields>): Uint8Array {
    const bytes = new Uint8Array(this.size);
    this.write(bytes, values);
    return bytes;
  }

  private writeNumber(bytes: Uint8Array, start: number, size: number, value: number): void {
    for (let place = 0; place < size; place++) {
      bytes[start + (this.byteOrder === 'big' ? size - 1 - place : place)] = value >>> (8 * place);
    }
  }

  private add<Extended>(name: string, size: number, kind: Field['kind']): Layout<Extended> {
    this.fields.push({ name, offset: this.size, size, kind });
    this.size += size;
    return this as unknown as Layout<Extended>;
  }

  /** The same for layouts that read alike. */
  signature(): string {
    const fields = this.fields.map(
      ({ name, offset, size, kind }) => `${name}:${offset}${kind[0]}${size}`,
    );
    return `${this.byteOrder} ${fields.join()}`;
  }

  /** @internal The package's types cannot name binary-parser, which is bundled. */
  parser(): Parser {
    const parser = new Parser().endianness(this.byteOrder);
    const uint24 = formatters24[this.byteOrder];
    let position = 0;
    for (const { name, offset, size, kind } of this.fields) {
      if (offset !== position) parser.seek(offset - position);
      if (kind === 'bytes') parser.buffer(name, { length: size });
      else if (size === 1) parser.uint8(name);
      else if (size === 2) parser.uint16(name);
      else if (size === 3) parser.buffer(name, { length: size, formatter: uint24 });
      else parser.uint32(name);
      position = offset + size;
    }
    return parser;
  }

  // Made on first use: binary-parser compiles code, and most commands need few layouts.
  private makeParse(): (record: Uint8Array) => unknown {
    const prebuilt = prebuiltParser(this.signature());
    const uint24 = formatters24[this.byteOrder];
    if (prebuilt) return (record) => prebuilt(record, uint24);
    const parser = this.parser();
    return (record) => parser.parse(record) as unknown;
  }
}

const formatters24 = {
  big: (bytes: Uint8Array) => (bytes[0] << 16) | (bytes[1] << 8) | bytes[2],
  little: (bytes: Uint8Array) => (bytes[2] << 16) | (bytes[1] << 8) | bytes[0],
};

export function layout(byteOrder: ByteOrder = 'big'): Layout<object> {
  return new Layout(byteOrder);
}

/** The record that a layout reads. */
export type RecordOf<Declared> = Declared extends Layout<infer Fields> ? Fields : never;
