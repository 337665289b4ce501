// The rows of the instruction table that a 68000 lacks.
import * as arithmetic from '../emit/arithmetic.js';
import * as fields from '../emit/bit-fields.js';
import * as flow from '../emit/flow.js';
import * as moves from '../emit/moves.js';
import * as multiply from '../emit/multiply.js';
import * as routines from '../emit/routines.js';
import * as system from '../emit/system.js';
import { privileged } from '../emit/traps.js';
import {
  cpu32,
  from68010,
  from68020,
  from68020AndCpu32,
  from68040,
  type Family,
} from '../models.js';
import type { Sign } from '../wasm/expression.js';
import type { Form } from './form.js';
import * as names from './names.js';
import {
  absoluteLong,
  ay,
  axDown,
  ayDown,
  ayIndirect,
  ayUp,
  dx,
  dy,
  effective,
  extensionData,
  extensionRegister,
  extensionUp,
  immediate,
  immediateWord,
  longTarget,
  lowBits,
  modes,
  named,
  signedLong,
  signedWord,
} from './operands.js';

const data = effective(modes.data);
const control = effective(modes.control);
const memoryAlterable = effective(modes.memoryAlterable);
const readField = effective(modes.control | modes.dataRegister);
const changedField = effective(modes.controlAlterable | modes.dataRegister);
const bounds = named(names.bitFieldBounds);
const controlRegister = named(names.controlRegisterName);
const pair = named(names.registerPair);
const register = extensionRegister;
const dn = extensionData(12);

const on = (models: Family, forms: Form[]) =>
  forms.map(([pattern, name, operands, semantics]): Form => [
    pattern,
    name,
    operands,
    semantics,
    models,
  ]);

const movesAndReturns: Form[] = [
  [
    '0000 1110 ssee eeee Arrr 0... .... ....',
    'moves',
    [memoryAlterable, register],
    privileged(moves.transfer),
  ],
  [
    '0000 1110 ssee eeee Arrr 1... .... ....',
    'moves',
    [register, memoryAlterable],
    privileged(moves.transfer),
  ],
  [
    '0100 0010 11ee eeee',
    'move.w',
    [named('ccr'), effective(modes.dataAlterable)],
    system.moveFromConditionCodes,
  ],
  ['0100 1000 0100 1nnn', 'bkpt', [lowBits(3)], flow.illegal],
  ['0100 1110 0111 0100', 'rtd', [signedWord], flow.returnFromSubroutine],
  [
    '0100 1110 0111 1010 Arrr nnnn nnnn nnnn',
    'movec',
    [controlRegister, register],
    system.moveFromControl,
  ],
  [
    '0100 1110 0111 1011 Arrr nnnn nnnn nnnn',
    'movec',
    [register, controlRegister],
    system.moveToControl,
  ],
];

function longArithmetic(bit: string, letter: string, sign: Sign): Form[] {
  const product = `0100 1100 00ee eeee .rrr ${bit}`;
  const quotient = `0100 1100 01ee eeee .rrr ${bit}`;
  return [
    [`${product}0.. .... ....`, `mul${letter}.l`, [data, dn], multiply.multiplyLong(sign, 32)],
    [`${product}1.. .... .rrr`, `mul${letter}.l`, [data, pair], multiply.multiplyLong(sign, 64)],
    [`${quotient}0.. .... .rrr`, `div${letter}l.l`, [data, pair], multiply.divideLong(sign)],
    [`${quotient}1.. .... .rrr`, `div${letter}.l`, [data, pair], multiply.divideQuad(sign)],
  ];
}

const thirtyTwoBit: Form[] = [
  ['0000 0ss0 11ee eeee Arrr 0... .... ....', 'cmp2', [control, register], flow.compareWithBounds],
  ['0000 0ss0 11ee eeee Arrr 1... .... ....', 'chk2', [control, register], flow.checkBounds],
  [
    '0000 1100 ssee eeee',
    'cmpi',
    [immediate, effective(modes.dataButImmediate)],
    arithmetic.compare,
  ],
  ['0100 rrr1 00ee eeee', 'chk.l', [data, dx], flow.check],
  ['0100 1000 0000 1rrr', 'link.l', [ay, signedLong], moves.link],
  ['0100 1001 1100 0rrr', 'extb.l', [dy], arithmetic.extendByte],
  ['0100 1010 ssee eeee', 'tst', [effective(modes.all)], arithmetic.test],
  ...longArithmetic('0', 'u', 'unsigned'),
  ...longArithmetic('1', 's', 'signed'),
  ['0101 cccc 1111 1010', 'trap*.w', [immediate], flow.trapByCondition],
  ['0101 cccc 1111 1011', 'trap*.l', [immediate], flow.trapByCondition],
  ['0101 cccc 1111 1100', 'trap*', [], flow.trapByCondition],
  ['0110 0000 1111 1111', 'bra.l', [longTarget], flow.jump],
  ['0110 0001 1111 1111', 'bsr.l', [longTarget], flow.branchToSubroutine],
  ['0110 cccc 1111 1111', 'b*.l', [longTarget], flow.branch],
];

const swap = (code: string, name: string): Form => [
  `0000 1${code}0 11ee eeee .... ...r rr.. .rrr`,
  name,
  [extensionData(0), extensionData(6), memoryAlterable],
  routines.compareAndSwap,
];

const doubleSwap = (code: string, name: string): Form => [
  `0000 1${code}0 1111 1100 rrrr ...r rr.. .rrr rrrr ...r rr.. .rrr`,
  name,
  [named(names.doubleSwapOperands)],
  routines.compareAndSwapTwo,
];

const field = (code: string) => `1110 1${code} 11ee eeee .rrr nnnn nnnn nnnn`;

const notOnCpu32: Form[] = [
  swap('01', 'cas.b'),
  swap('10', 'cas.w'),
  swap('11', 'cas.l'),
  doubleSwap('10', 'cas2.w'),
  doubleSwap('11', 'cas2.l'),
  ['1000 rrr1 0100 0rrr', 'pack', [dy, dx, immediateWord], arithmetic.pack],
  ['1000 rrr1 0100 1rrr', 'pack', [ayDown, axDown, immediateWord], arithmetic.pack],
  ['1000 rrr1 1000 0rrr', 'unpk', [dy, dx, immediateWord], arithmetic.unpack],
  ['1000 rrr1 1000 1rrr', 'unpk', [ayDown, axDown, immediateWord], arithmetic.unpack],
  [field('000'), 'bftst', [readField, bounds], fields.testField],
  [field('001'), 'bfextu', [readField, bounds, dn], fields.extractUnsigned],
  [field('010'), 'bfchg', [changedField, bounds], fields.changeField],
  [field('011'), 'bfexts', [readField, bounds, dn], fields.extractSigned],
  [field('100'), 'bfclr', [changedField, bounds], fields.clearField],
  [field('101'), 'bfffo', [readField, bounds, dn], fields.findFirstOne],
  [field('110'), 'bfset', [changedField, bounds], fields.setField],
  [field('111'), 'bfins', [dn, changedField, bounds], fields.insertField],
];

const tableLookUps = ['tblu', 'tblun', 'tbls', 'tblsn'].flatMap((name, index): Form[] => {
  const code = index.toString(2).padStart(2, '0');
  const entries = [dy, named(names.secondEntry), dn];
  return [
    [`1111 1000 0000 0rrr 0rrr ${code}00 ss00 0rrr`, name, entries, routines.interpolateRegisters],
    [`1111 1000 00ee eeee 0rrr ${code}01 ss00 0000`, name, [control, dn], routines.lookUpInTable],
  ];
});

const cacheControl = ['nc', 'dc', 'ic', 'bc'].flatMap((name, index) => {
  const caches = `1111 0100 ${index.toString(2).padStart(2, '0')}`;
  return ['cinv', 'cpush'].flatMap((verb, push): Form[] => [
    [`${caches}${push}01 rrr`, `${verb}l`, [named(name), ayIndirect], system.privilegedNothing],
    [`${caches}${push}10 rrr`, `${verb}p`, [named(name), ayIndirect], system.privilegedNothing],
    [`${caches}${push}11 ...`, `${verb}a`, [named(name)], system.privilegedNothing],
  ]);
});

const linesAndPages: Form[] = [
  ['1111 0101 0000 0rrr', 'pflushn', [ayIndirect], system.privilegedNothing],
  ['1111 0101 0000 1rrr', 'pflush', [ayIndirect], system.privilegedNothing],
  ['1111 0101 0001 0...', 'pflushan', [], system.privilegedNothing],
  ['1111 0101 0001 1...', 'pflusha', [], system.privilegedNothing],
  ['1111 0110 0000 0rrr', 'move16', [ayUp, absoluteLong], moves.moveLine],
  ['1111 0110 0000 1rrr', 'move16', [absoluteLong, ayUp], moves.moveLine],
  ['1111 0110 0001 0rrr', 'move16', [ayIndirect, absoluteLong], moves.moveLine],
  ['1111 0110 0001 1rrr', 'move16', [absoluteLong, ayIndirect], moves.moveLine],
  ['1111 0110 0010 0rrr 1rrr .... .... ....', 'move16', [ayUp, extensionUp], moves.moveLine],
];

/** These only trap, but their length goes into the frame. They have no mnemonic here. */
const floatingPoint: Form[] = [
  ['1111 0010 0011 1100 nnnn nnnn nnnn nnnn', '', [], routines.floatingPointImmediate],
  ['1111 0010 00ee eeee nnnn nnnn nnnn nnnn', '', [effective(modes.all)], routines.floatingPoint],
  ['1111 0010 0100 1rrr .... .... .... ....', '', [signedWord], routines.floatingPoint],
  ['1111 0010 0111 1010 .... .... .... ....', '', [signedWord], routines.floatingPoint],
  ['1111 0010 0111 1011 .... .... .... ....', '', [signedLong], routines.floatingPoint],
  ['1111 0010 0111 1100 .... .... .... ....', '', [], routines.floatingPoint],
  ['1111 0010 01ee eeee .... .... .... ....', '', [data], routines.floatingPoint],
  ['1111 0010 10.. ....', '', [signedWord], routines.floatingPoint],
  ['1111 0010 11.. ....', '', [signedLong], routines.floatingPoint],
  ['1111 0011 0.ee eeee', '', [effective(modes.dataButImmediate)], routines.floatingPoint],
];

export const laterInstructions: readonly Form[] = [
  ...on(from68010, movesAndReturns),
  ...on(from68020AndCpu32, thirtyTwoBit),
  ...on(from68020, notOnCpu32),
  ...on(from68040, [...cacheControl, ...linesAndPages, ...floatingPoint]),
  ...on(
    [...cpu32, '68060'],
    [['1111 1000 0000 0000 0000 0001 1100 0000', 'lpstop', [immediateWord], system.stop]],
  ),
  ...on(cpu32, tableLookUps),
];
