import type { Encoder } from './encoder.js';
import {
  anyRegister,
  control,
  controlAlterable,
  dataRegister,
  either,
  type Form,
  form,
  type FormTable,
  immediate,
  implied,
  indirect,
  low,
  memoryAlterable,
  named,
  only,
  tableOf,
  top,
} from './form.js';
import type { Operand } from './operand.js';
import { type Family, from } from './processors.js';

/** The registers of MOVEC, by the processors that have them. */
const controlRegisters: [Family, Record<string, number>][] = [
  [from('68010'), { sfc: 0x000, dfc: 0x001, usp: 0x800, vbr: 0x801 }],
  [from('68020'), { cacr: 0x002 }],
  [['68020', '68030'], { caar: 0x802 }],
  [['68020', '68030', '68040'], { msp: 0x803, isp: 0x804 }],
  [from('68040'), { tc: 0x003, itt0: 0x004, itt1: 0x005, dtt0: 0x006, dtt1: 0x007 }],
  [from('68040'), { iacr0: 0x004, iacr1: 0x005, dacr0: 0x006, dacr1: 0x007 }],
  [from('68040'), { urp: 0x806, srp: 0x807 }],
  [['68040'], { mmusr: 0x805 }],
  [['68060'], { buscr: 0x008, pcr: 0x808 }],
];

function controlMoveForms(): Form[] {
  return controlRegisters.flatMap(([family, codes]) => {
    const special = named(...Object.keys(codes));
    return only(
      family,
      form('l', [special, anyRegister], (encoder, { text }, register) =>
        encoder.words(0x4e7a, top(register) | codes[text]),
      ),
      form('l', [anyRegister, special], (encoder, register, { text }) =>
        encoder.words(0x4e7b, top(register) | codes[text]),
      ),
    );
  });
}

function spaceMoveForms(): Form[] {
  return only(
    from('68010'),
    form('wbl', [memoryAlterable, anyRegister], (encoder, memory, register) =>
      encoder.withAddress(0x0e00 | encoder.sizeBits, memory, top(register)),
    ),
    form('wbl', [anyRegister, memoryAlterable], (encoder, register, memory) =>
      encoder.withAddress(0x0e00 | encoder.sizeBits, memory, top(register) | 0x800),
    ),
  );
}

const caches = ['nc', 'dc', 'ic', 'bc'];

function cacheInstructions(name: string, code: number): FormTable {
  const cache = named(...caches);
  const operation = ({ text }: Operand) => code | (caches.indexOf(text) << 6);
  const partForms = (scope: number) =>
    only(
      from('68040'),
      form('w', [cache, indirect], (encoder, which, line) =>
        encoder.words(operation(which) | scope | low(line)),
      ),
    );
  return {
    ...tableOf({ l: 0x08, p: 0x10 }, partForms, (scope) => name + scope),
    [`${name}a`]: only(
      from('68040'),
      form('w', [cache], (encoder, which) => encoder.words(operation(which) | 0x18)),
    ),
  };
}

/** `(an)` */
function pageForms(family: Family, code: number): Form[] {
  return only(
    family,
    form('w', [indirect], (encoder, page) => encoder.words(code | low(page))),
  );
}

/** The 68030's MMU registers, as PMOVE's second word names them. */
const mmuRegisters: Record<string, number> = {
  tt0: 0x0800,
  tt1: 0x0c00,
  tc: 0x4000,
  srp: 0x4800,
  crp: 0x4c00,
  mmusr: 0x6000,
  psr: 0x6000,
};

const mmuOperation = 0xf000;
const mmuFamily: Family = ['68030'];

function mmuInstructions(): FormTable {
  const register = named(...Object.keys(mmuRegisters));
  const load = (bits: number) =>
    form('lwdq', [controlAlterable, register], (encoder, source, { text }) =>
      encoder.withAddress(mmuOperation, source, mmuRegisters[text] | bits),
    );
  const store = form('lwdq', [register, controlAlterable], (encoder, { text }, target) =>
    encoder.withAddress(mmuOperation, target, mmuRegisters[text] | 0x200),
  );
  const space = either(named('sfc', 'dfc'), dataRegister, immediate);
  const flushWord = (encoder: Encoder, code: Operand, mask: Operand) =>
    0x3000 | (encoder.constant(mask, 0, 7, 'the mask') << 5) | functionCodeBits(encoder, code);
  return {
    pmove: only(mmuFamily, load(0), store),
    pmovefd: only(mmuFamily, load(0x100)),
    pflusha: [...only(from('68040'), implied(0xf518)), ...only(mmuFamily, implied(0xf000, 0x2400))],
    pflushan: only(from('68040'), implied(0xf510)),
    pflushn: pageForms(from('68040'), 0xf500),
    pflush: [
      ...pageForms(from('68040'), 0xf508),
      ...only(
        mmuFamily,
        form('w', [space, immediate], (encoder, code, mask) =>
          encoder.words(mmuOperation, flushWord(encoder, code, mask)),
        ),
        form('w', [space, immediate, controlAlterable], (encoder, code, mask, page) =>
          encoder.withAddress(mmuOperation, page, flushWord(encoder, code, mask) | 0x800),
        ),
      ),
    ],
    ...tableOf({ ptestw: 0xf548, ptestr: 0xf568 }, (code) => pageForms(['68040'], code)),
    ...tableOf({ plpaw: 0xf588, plpar: 0xf5c8 }, (code) => pageForms(['68060'], code)),
  };
}

function functionCodeBits(encoder: Encoder, code: Operand): number {
  if (immediate(code)) return 0x10 | encoder.constant(code, 0, 7, 'the function code');
  if (dataRegister(code)) return 0x08 | low(code);
  return code.text === 'dfc' ? 1 : 0;
}

function stopForm(...words: number[]): Form {
  return form('w', [immediate], (encoder, status) => {
    encoder.words(...words);
    encoder.immediate(status);
  });
}

/** Supervisor state, caches, memory management and debugging. */
export function systemInstructions(): FormTable {
  return {
    reset: [implied(0x4e70)],
    rte: [implied(0x4e73)],
    stop: [stopForm(0x4e72)],
    lpstop: only(['cpu32', '68060'], stopForm(0xf800, 0x01c0)),
    bgnd: only(['cpu32'], implied(0x4afa)),
    bkpt: only(
      from('68010'),
      form('w', [immediate], (encoder, number) =>
        encoder.words(0x4848 | encoder.constant(number, 0, 7, 'the breakpoint')),
      ),
    ),
    callm: only(
      ['68020'],
      form('b', [immediate, control], (encoder, count, descriptor) =>
        encoder.withImmediate(0x06c0, count, descriptor),
      ),
    ),
    rtm: only(
      ['68020'],
      form('w', [anyRegister], (encoder, { register }) => encoder.words(0x06c0 | register)),
    ),
    movec: controlMoveForms(),
    moves: spaceMoveForms(),
    ...cacheInstructions('cinv', 0xf400),
    ...cacheInstructions('cpush', 0xf420),
    ...mmuInstructions(),
  };
}
