import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ConsoleDecoder } from '../../src/boottest/console-text.js';
import { GrowingText, Search } from '../../src/boottest/transcript.js';

function decode(...pieces) {
  const decoder = new ConsoleDecoder();
  return pieces.map((piece) => decoder.decode(Buffer.from(piece))).join('') + decoder.flush();
}

describe('console text', () => {
  it('has one line end, and no padding', () => {
    expect(decode('a\r', '\0\nb\rc\n\r\n')).toBe('a\nb\nc\n\n');
  });

  it('is UTF-8 where it can be, and else Latin-1', () => {
    expect(decode([0xc3], [0xa9, 0x20, 0xe9, 0x20, 0xa9, 0xe2, 0x82, 0xac, 0xe9])).toBe('é é ©€é');
  });

  it('is the same however the bytes are split', () => {
    fc.assert(
      fc.property(fc.uint8Array(), (bytes) => {
        expect(decode(...[...bytes].map((byte) => [byte]))).toBe(decode(bytes));
      }),
    );
  });
});

describe('a search in growing text', () => {
  it('finds what indexOf finds', () => {
    const word = (minLength) =>
      fc.string({ unit: fc.constantFrom('a', 'b'), minLength, maxLength: 4 });
    fc.assert(
      fc.property(word(0), fc.array(word(0)), word(1), (before, pieces, wanted) => {
        const text = new GrowingText();
        text.append(before);
        const search = new Search(text, wanted, before.length);
        const found = pieces.map((piece) => (text.append(piece), search.find(true))).find(Boolean);
        const index = pieces.join('').indexOf(wanted);
        expect(found).toBe(index < 0 ? undefined : before.length + index + wanted.length);
      }),
    );
  });

  it('takes no unfinished line for the end of a pattern', () => {
    const text = new GrowingText();
    const search = new Search(text, /^12$/m, 0);
    text.append('12');
    expect([search.find(false), search.find(true)]).toEqual([undefined, 2]);
    text.append('3\n');
    expect(search.find(true)).toBeUndefined();
  });

  it('keeps all of a long text, and sees no line start where it cut', () => {
    const text = new GrowingText();
    const search = new Search(text, /^x/m, 0);
    text.append('a');
    for (let count = 0; count < 200; count++) {
      text.append('x'.repeat(1000));
      expect(search.find(true)).toBeUndefined();
    }
    text.append('\nx');
    expect(search.find(true)).toBe(200_003);
    expect(text.from(0)).toBe(`a${'x'.repeat(200_000)}\nx`);
  });
});
