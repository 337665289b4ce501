import { describe, expect, it } from 'vitest';
import { packDate, unpackDate } from '../../src/os9/dates.js';
import { parseInteger, parseSize } from '../../src/os9/numbers.js';
import { decodeLines } from '../../src/os9/text-file.js';
import { printable, sameName } from '../../src/os9/text.js';

describe('a text file', () => {
  const lines = ['* Größe', '', 'kernel'];
  const encodings = {
    'UTF-8': (text) => Buffer.from(text),
    'UTF-8 with a BOM': (text) => Buffer.from(`\uFEFF${text}`),
    'Latin-1': (text) => Buffer.from(text, 'latin1'),
    'UTF-16LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    'UTF-16 with no BOM': (text) => Buffer.from(text, 'utf16le'),
    'with a DOS end mark': (text) => Buffer.from(`${text}\x1a\x1a`),
  };

  it.each(Object.keys(encodings))('reads the same as %s, with any line ends', (name) => {
    for (const end of ['\n', '\r', '\r\n', '\r\r\n']) {
      expect(decodeLines(encodings[name](lines.join(end)))).toEqual(lines);
      expect(decodeLines(encodings[name](lines.join(end) + end))).toEqual(lines);
    }
  });
});

it('shows control codes as escapes', () => {
  expect(printable('a\x1b[2J\r\x7f\x9bé')).toBe('a\\x1B[2J\\x0D\\x7F\\x9Bé');
});

it('folds the case of ASCII letters only', () => {
  expect(sameName('OS9Boot', 'os9boot')).toBe(true);
  expect(sameName('Ä', 'ä')).toBe(false);
});

it('reads sizes and numbers in their usual spellings', () => {
  const sizes = ['720k', '1.5M', '4GiB', '$E0000', '0x1b', '512', '8 MB'];
  expect(sizes.map((size) => parseSize(size, 'size'))).toEqual([
    737280, 1572864, 4294967296, 0xe0000, 27, 512, 8388608,
  ]);
  for (const size of ['', '-1', '1.5', '8Q']) {
    expect(() => parseSize(size, '--size')).toThrow(`--size: "${size}" is not`);
  }
  expect(parseInteger('$FF', 'x', 255)).toBe(255);
  expect(() => parseInteger('256', 'x', 255)).toThrow('from 0 to 255');
});

it('packs dates past 1999 as years since 1900', () => {
  const date = new Date('2023-11-14T22:13Z');
  expect([...packDate(date)]).toEqual([123, 11, 14, 22, 13]);
  expect(unpackDate(packDate(date))).toEqual(date);
});
