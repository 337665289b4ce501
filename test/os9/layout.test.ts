import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { layout } from '../../src/os9/layout.js';

const record = (order) =>
  layout(order).uint8('a').uint16('b').uint24('c').at(8).uint32('d').bytes('name', 3);

describe('a layout', () => {
  const values = { a: 1, b: 0x0203, c: 0x040506, d: 0xf708090a, name: Uint8Array.of(65) };

  it('writes each field at its offset, in its byte order', () => {
    const hex = (order) => Buffer.from(record(order).encode(values)).toString('hex');
    expect(hex('big')).toBe('0102030405060000f708090a410000');
    expect(hex('little')).toBe('01030206050400000a0908f7410000');
  });

  it('leaves the other bytes alone', () => {
    const bytes = new Uint8Array(17).fill(0xee);
    record('big').write(bytes, { b: 0x1234 }, 2);
    expect([...bytes]).toEqual([0xee, 0xee, 0xee, 0x12, 0x34, ...Array(12).fill(0xee)]);
  });

  it('reads what it wrote, at any offset', () => {
    const unsigned = (bits) => fc.integer({ min: 0, max: 2 ** bits - 1 });
    const fields = fc.record({ a: unsigned(8), b: unsigned(16), c: unsigned(24), d: unsigned(32) });
    fc.assert(
      fc.property(fc.constantFrom('big', 'little'), fields, fc.nat(9), (order, given, offset) => {
        const bytes = new Uint8Array(32).subarray(3);
        record(order).write(bytes, given, offset);
        expect(record(order).read(bytes, offset)).toMatchObject({ ...given });
      }),
    );
  });
});
