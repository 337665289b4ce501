import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  formatSRecords,
  joinRecords,
  looksLikeSRecords,
  parseSRecords,
  patchSRecords,
} from '../../src/module/s-records.js';
import { mutationsOf, unlessRefused } from '../support/mutations.js';
import { tool } from '../support/needs.js';
import { ascii, filled, joined, spoilt } from '../support/sample-modules.js';

const data = Uint8Array.from({ length: 700 }, (_, at) => at * 7);
const textOf = (bytes, options, end = '\n') =>
  ascii(formatSRecords(bytes, options).join(end) + end);
const blocksOf = (text, options) => joinRecords(parseSRecords(text, 'f').records, 'f', options);

it('writes the records that the format defines', () => {
  expect(formatSRecords(ascii('OS9'), { address: 0x1000, entry: 0x1000, header: 'HDR' })).toEqual([
    'S00600004844521B',
    'S10610004F53390E',
    'S9031000EC',
  ]);
});

it('reads back what it writes', () => {
  const options = fc.record({
    address: fc.nat(0x7fffff00),
    entry: fc.nat(),
    bytesPerRecord: fc.integer({ min: 1, max: 250 }),
  });
  fc.assert(
    fc.property(
      fc.uint8Array({ minLength: 1, maxLength: 600, size: 'max' }),
      options,
      (bytes, chosen) => {
        expect(blocksOf(textOf(bytes, chosen))).toEqual([{ address: chosen.address, bytes }]);
        expect(parseSRecords(textOf(bytes, chosen), 'f').entry).toBe(chosen.entry);
      },
    ),
  );
});

describe.skipIf(!tool('srec_cat'))('srec_cat', () => {
  const srecCat = (input, ...args) => new Uint8Array(execFileSync('srec_cat', args, { input }));

  it.each([
    [1, 0x100],
    [2, 0xfff00],
    [3, 0xff800000],
  ])('agrees on S%d records', (kind, address) => {
    const ours = textOf(data, { address });
    expect(Buffer.from(ours).toString()).toContain(`\nS${kind}`);
    expect(srecCat(ours, '-', '-offset', `-${address}`, '-o', '-', '-binary')).toEqual(data);
    const theirs = srecCat(
      data,
      '-',
      '-binary',
      '-offset',
      `${address}`,
      '-o',
      '-',
      `-address-length=${kind + 1}`,
      '-execution-start-address=4',
    );
    expect(blocksOf(theirs)).toEqual([{ address, bytes: data }]);
  });
});

it('sorts records and fills gaps', () => {
  const text = joined(textOf(ascii('b'), { address: 4 }), textOf(ascii('a'), { address: 1 }));
  expect(blocksOf(text)).toEqual([{ address: 1, bytes: ascii('a\xff\xffb') }]);
  expect(blocksOf(text, { widestGap: 1 }).map(({ address }) => address)).toEqual([1, 4]);
});

it('takes any line end, encoding and case, and S5 and S6 counts', () => {
  const lines = ['', 's10610004f53390e ', 'S5030001FB', 'S604000001FA'];
  for (const text of [
    ascii(lines.join('\r')),
    Buffer.from(`\ufeff${lines.join('\r\n')}`, 'utf16le'),
  ]) {
    expect(looksLikeSRecords(text)).toBe(true);
    expect(blocksOf(text)).toEqual([{ address: 0x1000, bytes: ascii('OS9') }]);
  }
});

it.each([
  ['S10610004F53390F', 'f:2: bad checksum: the record has $0F and sums to $0E'],
  ['S10610004F53', 'f:2: the record is not as long as'],
  ['S30200FD', 'f:2: the record is not as long as'],
  [':020000040000FA', 'f:2: not an S-record'],
  ['S4030000FC', 'f:2: S4 records are reserved'],
  ['S5030002FA', 'f:2: it counts 2 data records, and there are 1'],
  ['S104100100EA', 'f:1: another record gives other data'],
  ['S306F00000000009', 'over the limit of 256 MiB'],
])('refuses %s', (line, message) => {
  expect(() => blocksOf(ascii(`S10610004F53390E\n${line}\n`))).toThrow(message);
});

it('refuses an address that the kind of record cannot hold', () => {
  expect(() => formatSRecords(filled(2, 0), { address: 0xffff, kind: 1 })).toThrow(
    'S1 records cannot hold address $10000',
  );
  expect(() => formatSRecords(filled(2, 0), { address: 0xffffffff })).toThrow('$100000000');
});

it.each(['\n', '\r', '\r\n'])('patches only the records that change, with line end %j', (end) => {
  const bytes = spoilt(data, 300);
  const patched = patchSRecords(
    textOf(data, { address: 64 }, end),
    { address: 64, bytes: data },
    bytes,
    'f',
  );
  expect(ascii(Buffer.from(patched).toString())).toEqual(textOf(bytes, { address: 64 }, end));
});

it('reads damaged text as a part of the data, or refuses it', () => {
  const original = data.subarray(0, 64);
  fc.assert(
    fc.property(mutationsOf(textOf(original)), (text) => {
      for (const { address, bytes } of unlessRefused(() => blocksOf(text, { widestGap: 0 })) ??
        []) {
        expect(bytes).toEqual(original.subarray(address, address + bytes.length));
      }
    }),
    { numRuns: 500 },
  );
});
