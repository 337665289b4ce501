// Modules of each generation with a valid header and a body of filler, for tests that never run them.
import { createDescriptor, createInit } from '../../src/module/create.js';
import { generation6809, generations } from '../../src/module/generations.js';
import { moduleHeader, programHeader } from '../../src/module/header.js';
import { sealModule } from '../../src/module/seal.js';

export const joined = (...parts) => new Uint8Array(Buffer.concat(parts));
export const filled = (length, byte) => new Uint8Array(length).fill(byte);
export const ascii = (text) => new Uint8Array(Buffer.from(text, 'latin1'));

/** A copy with the bits of `mask` flipped in one byte. A negative `at` counts from the end. */
export function spoilt(bytes, at, mask = 1) {
  const copy = Uint8Array.from(bytes);
  copy[at < 0 ? copy.length + at : at] ^= mask;
  return copy;
}

/** A 68K program, unless `header` says otherwise. */
export function sampleModule(name, { size = 0x80, ...header } = {}) {
  const module = filled(size, 0x11).fill(0, 0, programHeader.size).fill(0, -4);
  moduleHeader.write(module, {
    systemRevision: 1,
    nameOffset: programHeader.size,
    permissions: 0x555,
    type: 1,
    language: 1,
    attributes: 0x80,
    edition: 7,
    ...header,
  });
  programHeader.write(module, { entryOffset: 0x60, dataSize: 64, stackSize: 1024 });
  module.set(ascii(`${name}\0`), programHeader.size);
  return sealModule(module);
}

export const name6809 = (name) => spoilt(ascii(name), -1, 0x80);

/** `fields` follow the common header. The edition is 5. */
export function sample6809(
  name,
  { type = 1, fields = [0, 0x20, 1, 0], body = filled(40, 0x12) } = {},
) {
  const header = Uint8Array.of(
    0,
    0,
    0,
    0,
    0,
    9 + fields.length,
    (type << 4) | 1,
    0x81,
    0,
    ...fields,
  );
  return sealModule(
    joined(header, name6809(name), Uint8Array.of(5), body, filled(3, 0)),
    generation6809,
  );
}

/** Laid out by the manual's mh_com, without the layout under test. */
export function sample9000(name, sync, byteOrder) {
  const module = new Uint8Array(0x80);
  const view = new DataView(module.buffer);
  const isLittle = byteOrder === 'little';
  const words = { 0x02: 2, 0x08: 3, 0x0a: 4, 0x10: 0x555, 0x12: 0x0101, 0x14: 0x8002, 0x16: 9 };
  const longs = { 0x0c: 0x58, 0x24: 0x70, 0x2c: 0x200, 0x30: 0x1000 };
  for (const [at, value] of Object.entries(words)) view.setUint16(Number(at), value, isLittle);
  for (const [at, value] of Object.entries(longs)) view.setUint32(Number(at), value, isLittle);
  module.set(ascii(name), 0x58);
  const matches = (each) => each.sync === sync && each.byteOrder === byteOrder;
  return sealModule(module, generations.findLast(matches));
}

/** The modules, by name, of a system in which the boot checks find nothing. */
export function sampleSystem() {
  const system = (name, type) => sampleModule(name, { type, attributes: 0xa0 });
  return {
    kernel: system('kernel', 12),
    init: createInit(),
    clock: system('clock', 12),
    scf: system('scf', 13),
    rbf: system('rbf', 13),
    console: system('console', 14),
    disk: system('disk', 14),
    term: createDescriptor('term', 'scf'),
    dd: createDescriptor('dd', 'rbf'),
    sysgo: sampleModule('sysgo'),
  };
}
