import { readFileSync, statSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { detect } from '../../src/media/detect.js';
import { readBytes } from '../../src/media/device.js';
import { identificationLayout } from '../../src/media/identification.js';
import { isImage, openImage } from '../../src/media/image.js';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { mutationsOf, unlessRefused } from '../support/mutations.js';
import { addFile, cut, dump, filesIn, formOf, imageDisk, noise } from '../support/sample-images.js';
import { sampleFiles, sampleVolume } from '../support/sample-images.js';

const join = (...parts) => Buffer.concat(parts);
const filler = (length) => Buffer.alloc(length, 0xe5);
const swap = (bytes) => Buffer.from(bytes).swap16();
const pad = (bytes) => join(...cut(bytes, 256).flatMap((sector) => [sector, filler(256)]));
const spread = (bytes) => filler(2 * bytes.length).map((old, at) => (at % 2 ? old : bytes[at / 2]));
const vdkHeader = (flags = 0) => Buffer.of(0x64, 0x6b, 12, 0, 16, 16, 0, 0, 40, 1, flags, 0);

/** A boot record with partitions given as `[type, first block, blocks]`. */
function bootRecord(...partitions) {
  const record = Buffer.alloc(512);
  partitions.forEach(([type, first, blocks], slot) => {
    record[0x1c2 + 16 * slot] = type;
    record.writeUInt32LE(first, 0x1c6 + 16 * slot);
    record.writeUInt32LE(blocks, 0x1ca + 16 * slot);
  });
  record.writeUInt16LE(0xaa55, 510);
  return record;
}
const partitioned = (bytes) =>
  join(bootRecord([9, 63, bytes.length / 512]), filler(62 * 512), bytes, filler(1024));

/** A universal-sized floppy whose track 0 has 10 sectors of 16. */
function shortTrackVolume(files = sampleFiles) {
  const bytes = sampleVolume({ size: (2560 - 6) * 256 }, files);
  identificationLayout.write(bytes, { trackSize: 16, sectorsPerTrack: 16, format: 7 });
  return bytes;
}
const fillTrackZero = (bytes) => join(bytes.subarray(0, 2560), filler(1536), bytes.subarray(2560));

const small = sampleVolume();
const hard = sampleVolume({ sectorSize: 512 });
const dragon = sampleVolume({ preset: 'dragon' });
const universal = sampleVolume({ preset: 'universal' });

describe.each([
  ['raw', small, (bytes) => bytes],
  ['raw', shortTrackVolume(), (bytes) => bytes],
  ['raw, filler after the 10 sectors of track 0', shortTrackVolume(), fillTrackZero],
  ['raw, cylinder 0 unused', universal, (bytes) => join(filler(8192), bytes)],
  ['raw, at offset 1000', dragon, (bytes) => join(noise(1000), bytes, noise(99))],
  ['raw, at offset 1048576', hard, (bytes) => join(noise(1 << 20), bytes)],
  ['raw, bytes swapped in pairs', hard, swap],
  ['raw, 256 bytes in each 512-byte block', dragon, pad],
  ['raw, one byte in each word', dragon, spread],
  ['raw, bytes swapped in pairs, 256 bytes in each 512-byte block', small, (b) => swap(pad(b))],
  ['raw, MBR partition 1', hard, partitioned],
  ['raw, MBR partition 1, bytes swapped in pairs', hard, (bytes) => swap(partitioned(bytes))],
  ['raw, MBR partition 1, 256 bytes in each 512-byte block', small, (b) => partitioned(pad(b))],
  ['raw, at offset 65536, bytes swapped in pairs', small, (b) => swap(join(noise(65536), b))],
  ['JVC', dragon, (bytes) => join(Buffer.of(18), bytes)],
  ['JVC', dragon, (bytes) => join(Buffer.of(18, 1, 1, 1, 0), bytes)],
  ['VDK', dragon, (bytes) => join(vdkHeader(), bytes)],
])('a dump that is %s', (form, volume, wrap) => {
  it('is found and read', () => {
    const path = dump(wrap(volume));
    expect(formOf(path)).toBe(form);
    expect(filesIn(path)).toEqual(sampleFiles);
  });

  it('keeps its form and every other byte when a file is added', () => {
    const [plain, wrapped] = [dump(volume), dump(wrap(volume))];
    for (const path of [plain, wrapped]) addFile(path, 'added', noise(3001, 9));
    expect(readFileSync(wrapped).equals(wrap(readFileSync(plain)))).toBe(true);
  });

  it('takes transfers of any place and length', () => {
    const { device } = detect(new MemoryDevice(Uint8Array.from(wrap(volume))), {});
    const model = Buffer.from(volume);
    const range = fc.tuple(fc.nat(6000), fc.nat(1500));
    const property = fc.property(range, range, ([place, length], [from, count]) => {
      device.write(place, noise(length, place));
      model.set(noise(length, place), place);
      return model.subarray(from, from + count).equals(readBytes(device, from, count));
    });
    fc.assert(property, { numRuns: 40 });
  });
});

describe('an image shorter than its volume', () => {
  it.each([
    ['raw', Buffer.of()],
    ['JVC', Buffer.of(18, 1)],
  ])('grows as %s when it is written to', (form, header) => {
    const path = dump(header, dragon.subarray(0, 130 * 256));
    addFile(path, 'added', noise(9001));
    expect(statSync(path).size).toBeGreaterThan(131 * 256);
    expect(formOf(path)).toBe(form);
    expect(filesIn(path)).toEqual({ ...sampleFiles, added: noise(9001) });
  });

  it('gets its exact length back when an extension is undone', () => {
    const path = dump(pad(dragon).subarray(0, 51_000));
    const image = openImage(path, { write: true });
    const { size } = image;
    image.write(size + 1000, noise(10));
    image.truncate(size);
    image.close();
    expect(statSync(path).size).toBe(51_000);
  });
});

describe('track 0', () => {
  it('is not taken for filled when the dump has spare sectors at its end', () => {
    expect(filesIn(dump(shortTrackVolume(), filler(1536)))).toEqual(sampleFiles);
  });

  it('has its filler decided by the option', () => {
    const path = dump(fillTrackZero(shortTrackVolume({})));
    expect(formOf(path, { track0: 0 })).toBe('raw');
    expect(formOf(path, { track0: 12 })).toBe('raw, filler after the 12 sectors of track 0');
    expect(() => formOf(path, { track0: 17 })).toThrow('more than the 16 sectors');
  });
});

describe('a floppy that was formatted with and without cylinder 0', () => {
  const dated = (preset, year, files) =>
    sampleVolume({ preset, clock: () => new Date(year) }, files);

  it('is universal if that came last', () => {
    const stale = dated('atari', '1990', {}).subarray(0, 8192);
    expect(filesIn(dump(stale, dated('universal', '1992')))).toEqual(sampleFiles);
  });

  it('starts at cylinder 0 if that came last', () => {
    const fresh = dated('atari', '1994', { note: sampleFiles.note }).subarray(0, 8192);
    expect(Object.keys(filesIn(dump(fresh, dated('universal', '1992'))))).toEqual(['note']);
  });
});

describe('a dump with several volumes', () => {
  const named = (name) => sampleVolume({}, { [name]: sampleFiles.note });
  const namesIn = (path, options) => Object.keys(filesIn(path, options));

  it('gives the first with a note, and the others by number or offset', () => {
    const path = dump(named('one'), filler(512), named('two'), named('three'));
    const notes = [];
    expect(namesIn(path, { onNote: (note) => notes.push(note) })).toEqual(['one']);
    expect(notes.join()).toContain('3 volumes (1 at offset 0, 2 at offset 262656, 3 at offset');
    expect(namesIn(path, { volume: 3 })).toEqual(['three']);
    expect(namesIn(path, { offset: 262656 })).toEqual(['two']);
    expect(() => namesIn(path, { volume: 4 })).toThrow('there is no volume 4');
    expect(() => namesIn(path, { offset: 1e9 })).toThrow('is beyond its');
  });

  it('does not count an image that is a file of a volume', () => {
    const path = dump(sampleVolume({ size: 1 << 20 }, { inner: small }));
    expect(() => namesIn(path, { volume: 2 })).toThrow('holds 1 volume ');
  });

  it('follows logical partitions, and passes over an image inside a FAT partition', () => {
    const fat = Buffer.alloc(512);
    fat.set([0, 2, 4, 1, 0, 2, 0, 2, 0, 0, 0xf8], 11);
    const path = dump(
      bootRecord([6, 1, 513], [5, 514, 1026]),
      ...[fat, named('file')],
      ...[bootRecord([9, 1, 512], [5, 513, 513]), named('five')],
      ...[bootRecord([9, 1, 512], [5, 513, 513]), named('six')],
    );
    expect([1, 2].flatMap((volume) => namesIn(path, { volume }))).toEqual(['five', 'six']);
    expect(formOf(path, { volume: 2 })).toBe('raw, MBR partition 6');
  });

  it('never writes beyond a partition that is smaller than its volume', () => {
    const bytes = join(bootRecord([9, 1, 100]), small);
    const path = dump(bytes);
    for (const options of [{}, { offset: 512 }]) {
      expect(() => addFile(path, 'big', noise(60_000), options)).toThrow();
      expect(readFileSync(path).equals(bytes)).toBe(true);
    }
  });

  it('gives up on garbage that looks like LSN 0 again and again', () => {
    const garbage = join(noise(512), Buffer.alloc(1 << 20, small.subarray(0, 128)), small);
    expect(() => detect(new MemoryDevice(garbage), {})).toThrow('is not an OS-9 disk image');
  });

  it('searches only the start of a large dump unless a volume is asked for', () => {
    const path = dump(noise(4096));
    truncateSync(path, 2 ** 32);
    expect(() => openImage(path)).toThrow('first 64 MiB; --volume 1 searches all of it');
  });
});

describe('gzip', () => {
  it('is read around any other form', () => {
    const path = dump(gzipSync(swap(partitioned(hard))));
    expect(formOf(path)).toBe('gzip, raw, MBR partition 1, bytes swapped in pairs');
    expect(filesIn(path)).toEqual(sampleFiles);
    expect(formOf(dump(gzipSync(imageDisk(universal, {}))))).toBe('gzip, ImageDisk');
  });

  it('refuses writing, with the cure', () => {
    expect(() => addFile(dump(gzipSync(small)), 'x', noise(1))).toThrow('gunzip -k');
  });

  it('gives what a cut-off file holds, and refuses a wrong checksum', () => {
    const packed = gzipSync(small);
    expect(filesIn(dump(packed.subarray(0, -40)))).toEqual(sampleFiles);
    packed[packed.length - 6] ^= 1;
    expect(() => filesIn(dump(packed))).toThrow('damaged gzip data');
  });

  it('refuses what unpacks beyond the limit', () => {
    const members = Array(257).fill(gzipSync(Buffer.alloc(1 << 20)));
    expect(() => filesIn(dump(...members))).toThrow('more than 256 MiB');
  });
});

describe('options', () => {
  it('open a blank disk, in the form that they give', () => {
    const path = dump(Buffer.alloc(4096));
    expect(() => openImage(path)).toThrow('is not an OS-9 disk image');
    const image = openImage(path, { container: 'raw', swapped: true, padded: true });
    image.close();
    expect([image.size, image.form.length]).toEqual([2048, 3]);
    expect(() => openImage(path, { container: 'vdk' })).toThrow('has no VDK header');
  });

  it("respect a VDK header's write protection", () => {
    const path = dump(vdkHeader(1), dragon);
    expect(filesIn(path)).toEqual(sampleFiles);
    expect(() => addFile(path, 'x', noise(1))).toThrow('write-protected');
  });
});

it('takes a volume whose size spells a magic number for a volume', () => {
  for (const magic of ['IMD ', '\x1f\x8b\x08', 'TD\0']) {
    const bytes = Buffer.from(small);
    bytes.write(magic, 'latin1');
    expect(formOf(dump(bytes))).toBe('raw');
  }
});

it('tells images from other files, and from a ROM with a disk in it', () => {
  expect([small, swap(hard), gzipSync(dragon)].map((b) => isImage(dump(b)))).not.toContain(false);
  const others = [Buffer.of(), noise(5000), join(noise(4096), small)];
  expect(others.map((bytes) => isImage(dump(bytes)))).not.toContain(true);
});

it.each([
  ['an MBR', partitioned(hard).subarray(0, 512), partitioned(hard).subarray(512, 40_000)],
  ['LSN 0', small.subarray(0, 112), small.subarray(112, 8192)],
  ['a VDK header', vdkHeader(), dragon.subarray(0, 8192)],
  ['gzip data', gzipSync(small.subarray(0, 4096)), Buffer.of()],
])('survives mutations of %s', (_, head, rest) => {
  const property = fc.property(mutationsOf(head), (mutated) => {
    const file = new MemoryDevice(join(mutated, rest), 'mutant', false);
    const found = unlessRefused(() => detect(file, {}));
    return !found || found.device.size >= 0;
  });
  fc.assert(property, { numRuns: 60 });
});
