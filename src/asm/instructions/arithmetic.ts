import { constantSoFar } from '../evaluate.js';
import {
  addressRegister,
  anyAddress,
  anyRegister,
  control,
  data,
  dataAlterable,
  dataRegister,
  dataRegisterPair,
  either,
  type Form,
  form,
  type FormTable,
  high,
  immediate,
  low,
  memoryAlterable,
  named,
  only,
  type Pattern,
  pcRelative,
  postincrement,
  predecrement,
  tableOf,
  top,
} from './form.js';
import { from } from './processors.js';

const toMemory = 0x100;

/** `#value,<ea>` */
function immediateForm(code: number, target: Pattern = dataAlterable): Form {
  return form('wbl', [immediate, target], (encoder, source, destination) =>
    encoder.withImmediate(code | encoder.sizeBits, source, destination),
  );
}

/** `<ea>,dn` */
function toRegisterForm(code: number, sizes = 'wbl', source: Pattern = data): Form {
  return form(sizes, [source, dataRegister], (encoder, operand, register) =>
    encoder.withAddress(code | high(register) | encoder.sizeBits, operand),
  );
}

/** `dn,<ea>` */
function fromRegisterForm(code: number, target: Pattern = memoryAlterable): Form {
  return form('wbl', [dataRegister, target], (encoder, register, operand) =>
    encoder.withAddress(code | toMemory | high(register) | encoder.sizeBits, operand),
  );
}

/** `<ea>,an` */
function addressForm(code: number): Form {
  return form('wl', [anyAddress, addressRegister], (encoder, operand, register) =>
    encoder.withAddress(code | 0xc0 | high(register) | encoder.ifLong(0x100), operand),
  );
}

/** `<ea>` */
function singleForm(code: number, sizes = 'wbl', target: Pattern = dataAlterable): Form {
  return form(sizes, [target], (encoder, operand) =>
    encoder.withAddress(code | encoder.sizeBits, operand),
  );
}

/** `dy,dx` and `-(ay),-(ax)` */
function extendedForms(code: number, sizes: string): Form[] {
  return [dataRegister, predecrement].map((mode) =>
    form(sizes, [mode, mode], (encoder, source, target) => {
      const inMemory = mode === predecrement ? 8 : 0;
      encoder.words(code | high(target) | encoder.sizeBits | inMemory | low(source));
    }),
  );
}

function sumInstructions(name: string, code: number, immediateCode: number, quickCode: number) {
  const quickForm = (sizes: string, target: Pattern) =>
    form(sizes, [immediate, target], (encoder, count, operand) =>
      encoder.withAddress(quickCode | encoder.quick(count) | encoder.sizeBits, operand),
    );
  // r68 takes the quick form for 1 to 8, except under the names adda and suba.
  const orQuick = (long: Form, target: Pattern) =>
    form(long.sizes, [immediate, target], (encoder, source, operand) => {
      const value = constantSoFar(encoder.pass, source.value) ?? 0;
      const chosen = value >= 1 && value <= 8 ? quickForm(long.sizes, target) : long;
      chosen.encode(encoder, source, operand);
    });
  const immediateOrQuick = orQuick(immediateForm(immediateCode), dataAlterable);
  return {
    [name]: [
      immediateOrQuick,
      orQuick(addressForm(code), addressRegister),
      addressForm(code),
      toRegisterForm(code),
      toRegisterForm(code, 'wl', addressRegister),
      fromRegisterForm(code),
    ],
    [`${name}a`]: [addressForm(code)],
    [`${name}i`]: [immediateOrQuick],
    [`${name}q`]: [quickForm('wbl', dataAlterable), quickForm('wl', addressRegister)],
    [`${name}x`]: extendedForms(code | toMemory, 'wbl'),
  };
}

function logicInstructions(name: string, immediateCode: number, registerForms: Form[]) {
  const statusForm = (register: string, sizes: string, bits: number) =>
    form(sizes, [immediate, named(register)], (encoder, mask) => {
      encoder.words(immediateCode | bits);
      encoder.immediate(mask);
    });
  const immediateForms = [
    immediateForm(immediateCode),
    statusForm('ccr', 'wb', 0x3c),
    statusForm('sr', 'w', 0x7c),
  ];
  return { [name]: [...immediateForms, ...registerForms], [`${name}i`]: immediateForms };
}

function compareInstructions(): FormTable {
  const [code, immediateCode] = [0xb000, 0x0c00];
  const cmpi = [
    immediateForm(immediateCode),
    ...only(from('cpu32'), immediateForm(immediateCode, pcRelative)),
  ];
  const cmpm = form('wbl', [postincrement, postincrement], (encoder, source, target) =>
    encoder.words(0xb108 | high(target) | encoder.sizeBits | low(source)),
  );
  const boundsForms = (bits: number) =>
    only(
      from('cpu32'),
      form('wbl', [control, anyRegister], (encoder, bounds, register) =>
        encoder.withAddress(0x00c0 | (encoder.sizeBits << 3), bounds, top(register) | bits),
      ),
    );
  return {
    cmp: [
      ...cmpi,
      addressForm(code),
      toRegisterForm(code),
      toRegisterForm(code, 'wl', addressRegister),
      cmpm,
    ],
    cmpa: [addressForm(code)],
    cmpi,
    cmpm: [cmpm],
    ...tableOf({ cmp2: 0, chk2: 0x800 }, boundsForms),
    tst: [
      singleForm(0x4a00),
      ...only(
        from('cpu32'),
        singleForm(0x4a00, 'wbl', either(pcRelative, immediate)),
        singleForm(0x4a00, 'wl', addressRegister),
      ),
    ],
  };
}

const longOperation = { multiply: 0x4c00, divide: 0x4c40, signed: 0x800, wide: 0x400 };

/** `<ea>,dl` and `<ea>,dh:dl` of the 32-bit multiplications and divisions. */
function longForms(code: number, bits: number, pairBits: number): Form[] {
  return only(
    from('cpu32'),
    form('l', [data, dataRegister], (encoder, source, register) => {
      const remainder = code === longOperation.divide ? low(register) : 0;
      encoder.withAddress(code, source, top(register) | bits | remainder);
    }),
    form('l', [data, dataRegisterPair], (encoder, source, { registers: [upper, lower] }) =>
      encoder.withAddress(code, source, (lower << 12) | bits | pairBits | upper),
    ),
  );
}

function productInstructions(): FormTable {
  const { multiply, divide, signed, wide } = longOperation;
  const wordForm = (code: number) =>
    form('w', [data, dataRegister], (encoder, source, register) =>
      encoder.withAddress(code | high(register), source),
    );
  return {
    mulu: [wordForm(0xc0c0), ...longForms(multiply, 0, wide)],
    muls: [wordForm(0xc1c0), ...longForms(multiply, signed, wide)],
    divu: [wordForm(0x80c0), ...longForms(divide, 0, wide)],
    divs: [wordForm(0x81c0), ...longForms(divide, signed, wide)],
    divul: longForms(divide, 0, 0),
    divsl: longForms(divide, signed, 0),
  };
}

function packForms(code: number): Form[] {
  return [dataRegister, predecrement].flatMap((mode) =>
    only(
      from('68020'),
      form('w', [mode, mode, immediate], (encoder, source, target, adjustment) => {
        encoder.words(code | high(target) | (mode === predecrement ? 8 : 0) | low(source));
        encoder.immediate(adjustment);
      }),
    ),
  );
}

/** The CPU32's table look-ups: from a table in memory, or between two registers. */
function lookUpForms(bits: number): Form[] {
  return only(
    ['cpu32'],
    form('wbl', [control, dataRegister], (encoder, table, register) =>
      encoder.withAddress(0xf800, table, top(register) | bits | 0x100 | encoder.sizeBits),
    ),
    form('wbl', [dataRegisterPair, dataRegister], (encoder, { registers }, register) =>
      encoder.words(0xf800 | registers[0], top(register) | bits | encoder.sizeBits | registers[1]),
    ),
  );
}

/** Arithmetic, logic and comparison. */
export function arithmeticInstructions(): FormTable {
  return {
    ...sumInstructions('add', 0xd000, 0x0600, 0x5000),
    ...sumInstructions('sub', 0x9000, 0x0400, 0x5100),
    ...logicInstructions('or', 0x0000, [toRegisterForm(0x8000), fromRegisterForm(0x8000)]),
    ...logicInstructions('and', 0x0200, [toRegisterForm(0xc000), fromRegisterForm(0xc000)]),
    ...logicInstructions('eor', 0x0a00, [fromRegisterForm(0xb000, dataAlterable)]),
    ...compareInstructions(),
    ...productInstructions(),
    ...tableOf({ negx: 0x4000, clr: 0x4200, neg: 0x4400, not: 0x4600 }, (code) => [
      singleForm(code),
    ]),
    ...tableOf({ nbcd: 0x4800, tas: 0x4ac0 }, (code) => [singleForm(code, 'b')]),
    ...tableOf({ sbcd: 0x8100, abcd: 0xc100 }, (code) => extendedForms(code, 'b')),
    ...tableOf({ pack: 0x8140, unpk: 0x8180 }, packForms),
    ...tableOf({ tblu: 0, tblun: 0x400, tbls: 0x800, tblsn: 0xc00 }, lookUpForms),
    ext: [
      form('wl', [dataRegister], (encoder, register) =>
        encoder.words(0x4880 | encoder.ifLong(0x40) | low(register)),
      ),
    ],
    extb: only(
      from('cpu32'),
      form('l', [dataRegister], (encoder, register) => encoder.words(0x49c0 | low(register))),
    ),
  };
}
