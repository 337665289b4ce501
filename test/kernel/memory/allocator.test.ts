import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Memory } from '../../../src/cpu/memory.js';
import { GuestMemory } from '../../../src/kernel/guest-memory.js';
import { Allocator } from '../../../src/kernel/memory/allocator.js';

const ram = { start: 0x1000, end: 0x9000 };
const create = (list = []) => new Allocator(new GuestMemory(new Memory(ram.end)), [ram], list);
const area = (start, end, fields) => ({
  ...{ start, end, type: 1, priority: 100, access: 1, busAddress: 0 },
  ...fields,
});

it('never gives a byte twice, and is whole again when all is freed', () => {
  const steps = fc.array(fc.record({ size: fc.integer({ min: 1, max: 300 }), frees: fc.nat(20) }));
  fc.assert(
    fc.property(steps, (requests) => {
      const allocator = create();
      const held = [];
      for (const { size, frees } of requests) {
        const address = allocator.allocate(size);
        const overlaps = (other) =>
          address < other.address + other.size && other.address < address + size;
        expect(held.filter(overlaps)).toEqual([]);
        held.push({ address, size });
        for (const block of held.splice(frees, 1)) allocator.free(block.address, block.size);
      }
      for (const block of held) allocator.free(block.address, block.size);
      expect(allocator.areas[0].free.ranges).toEqual([ram]);
    }),
  );
});

it('refuses to free what is free, misaligned or not RAM', () => {
  const allocator = create();
  const address = allocator.allocate(64);
  for (const [start, size] of [
    [address - 16, 32],
    [address + 2, 16],
    [address, 128],
    [0, 16],
  ]) {
    expect(() => allocator.free(start, size)).toThrow('E$BPAddr');
  }
});

it('searches by priority, and keeps system memory from users', () => {
  const allocator = create([
    area(0, 0x4000, { priority: 10 }),
    area(0x4000, 0x6000, { priority: 20 }),
    area(0x6000, 0x8000, { priority: 30, access: 0 }),
    area(0x8000, 0x9000, { priority: 0, type: 0x80 }),
  ]);
  expect(allocator.allocate(16)).toBe(0x7ff0);
  expect(allocator.allocate(16, { forUser: true })).toBe(0x5ff0);
  expect(allocator.allocate(0x3000, { forUser: true })).toBe(0x1000);
  expect(() => allocator.allocate(0x2000)).toThrow('E$NoRAM');
  expect(allocator.allocate(16, { colour: 0x80 })).toBe(0x8ff0);
});
