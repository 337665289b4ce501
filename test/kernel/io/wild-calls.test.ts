import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { callNumbers } from '../../../src/os9/calls.js';
import { Os9Error } from '../../../src/os9/error.js';
import { formatImage } from '../../../src/rbf/format.js';
import { scratch } from '../../support/cli.js';
import { guest, run } from '../run/support.js';

const calls = Object.keys(callNumbers).filter((name) => name.startsWith('I$'));
const [stubSize, registerCount, textSize] = [6, 6, 40];

/** Makes the calls that its input lists: a stub's offset, d0 to d3, a0 (0 for the text), the text. */
const caller = guest(` vsect
Record ds.b ${4 * registerCount + textSize}
Room ds.b 20000
 ends
Next lea Record(a6),a0
 moveq #0,d0
 moveq #${4 * registerCount + textSize},d1
 os9 I$Read
 bcs Ended
 move.l (a0)+,d4
 movem.l (a0)+,d0-d3/d5
 tst.l d5
 beq.s Call
 movea.l d5,a0
Call jsr Stubs(pc,d4.w)
 bra.s Next
Stubs
${calls.map((name) => ` os9 ${name}\n rts`).join('\n')}
Ended`);

const pathlists = [
  'a',
  'b',
  'sub',
  'sub/a',
  '.',
  '..',
  '../secret',
  '@',
  '/',
  '',
  '/pipe',
  '/pipe/a',
  '/nil',
]
  .flatMap((path) => [path, `/d0/${path}`])
  .concat('/d0', '/d0@', 'pipe', 'd0', 's.c');
const number = fc.oneof(
  { arbitrary: fc.nat(34), weight: 6 },
  { arbitrary: fc.constantFrom(0x43, 0x83, 0xbf, 300, 15000), weight: 2 },
  { arbitrary: fc.constantFrom(0x7fffffff, 0xfffffff0, 0xffffffff), weight: 1 },
);
const request = fc.tuple(
  fc.nat(calls.length - 1).map((index) => index * stubSize),
  fc.constantFrom(3, 3, 3, 4, 4, 5, 6, 7, 0x83, 0x23, 0xffff),
  number,
  number,
  number,
  fc.constantFrom(0, 0, 0, 0, 0, 0, 0xfffff, 0xdeadbeef),
  fc.constantFrom(...pathlists),
);

function encode(fields) {
  const record = Buffer.alloc(4 * registerCount + textSize);
  fields.slice(0, -1).forEach((value, index) => record.writeUInt32BE(value, 4 * index));
  record.write(fields.at(-1), 4 * registerCount);
  return record;
}

it('survives any I$ calls, and leaves alone what is outside its folder', () => {
  const property = fc.property(
    fc.array(request, { minLength: 300, maxLength: 300 }),
    (requests) => {
      const outside = scratch({ secret: 'secret', 'folder/sub/a': 'text', 'folder/s.c': 'a\n' });
      const d0 = join(scratch(), 'disk.img');
      formatImage(d0, { size: 1 << 17 }, (volume) => volume.makeDirectory('sub'));
      try {
        const input = Buffer.concat(requests.map(encode));
        run(caller, { input, folder: join(outside, 'folder'), disks: { d0 }, timeout: 5 });
      } catch (error) {
        expect(error).toBeInstanceOf(Os9Error);
      }
      expect(readdirSync(outside)).toEqual(['folder', 'secret']);
      expect(readFileSync(join(outside, 'secret'), 'latin1')).toBe('secret');
    },
  );
  fc.assert(property, { numRuns: 10, endOnFailure: true });
});
