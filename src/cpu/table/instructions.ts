// The one instruction table: the interpreter, the translator and the disassembler all read it.
import * as arithmetic from '../emit/arithmetic.js';
import * as flow from '../emit/flow.js';
import * as moves from '../emit/moves.js';
import * as multiply from '../emit/multiply.js';
import * as shifts from '../emit/shifts.js';
import * as system from '../emit/system.js';
import { privileged } from '../emit/traps.js';
import { from68010 } from '../models.js';
import type { Form } from './form.js';
import { laterInstructions } from './later-instructions.js';
import { registerList, reversedRegisterList } from './names.js';
import {
  ax,
  axDown,
  axUp,
  ay,
  ayDisplaced,
  ayDown,
  ayUp,
  dx,
  dy,
  effective,
  immediate,
  immediateByte,
  immediateWord,
  lowBits,
  modes,
  named,
  quick,
  shortTarget,
  signedByte,
  signedWord,
  wordTarget,
} from './operands.js';

const { and, or, exclusiveOr, logical } = arithmetic;

const any = effective(modes.all);
const data = effective(modes.data);
const control = effective(modes.control);
const dataAlterable = effective(modes.dataAlterable);
const memoryAlterable = effective(modes.memoryAlterable);
const addressRegister = effective(modes.addressRegister);
const moveTarget = effective(modes.dataAlterable, 6, 9);
const listSource = effective(modes.control | modes.postincrement);
const listTarget = effective(modes.controlAlterable);
const list = named(registerList);
const reversedList = named(reversedRegisterList);
const [ccr, sr, usp] = ['ccr', 'sr', 'usp'].map(named);

/** ORI, ANDI and EORI. */
const logicalImmediates = (code: string, name: string, logic: arithmetic.Logic): Form[] => [
  [`0000 ${code}0 0011 1100`, `${name}.b`, [immediate, ccr], system.onConditionCodes(logic)],
  [`0000 ${code}0 0111 1100`, `${name}.w`, [immediate, sr], system.onStatus(logic)],
  [`0000 ${code}0 ssee eeee`, name, [immediate, dataAlterable], logical(logic)],
];

/** BCHG, BCLR and BSET. */
const bitChanges = (code: string, name: string, logic: arithmetic.Logic): Form[] => [
  [`0000 rrr1 ${code}ee eeee`, name, [dx, dataAlterable], shifts.onBit(logic)],
  [`0000 1000 ${code}ee eeee`, name, [immediateByte, dataAlterable], shifts.onBit(logic)],
];

const shiftForms = (type: string, direction: string, name: string, shift: shifts.Shift): Form[] => [
  [`1110 nnn${direction} ss0${type} rrr`, name, [quick, dy], shifts.shift(shift)],
  [`1110 rrr${direction} ss1${type} rrr`, name, [dx, dy], shifts.shift(shift)],
  [`1110 0${type}${direction} 11ee eeee`, `${name}.w`, [memoryAlterable], shifts.shift(shift)],
];

/** The first row that fits wins, so the later models' rows go before those that they refine. */
export const instructionTable: readonly Form[] = [
  ...laterInstructions,

  ...logicalImmediates('000', 'ori', or),
  ...logicalImmediates('001', 'andi', and),
  ...logicalImmediates('101', 'eori', exclusiveOr),
  ['0000 0100 ssee eeee', 'subi', [immediate, dataAlterable], arithmetic.subtract],
  ['0000 0110 ssee eeee', 'addi', [immediate, dataAlterable], arithmetic.add],
  ['0000 1100 ssee eeee', 'cmpi', [immediate, dataAlterable], arithmetic.compare],
  ['0000 rrr1 0011 1100', 'btst', [dx, immediateByte], shifts.onBit()],
  ['0000 rrr1 00ee eeee', 'btst', [dx, data], shifts.onBit()],
  [
    '0000 1000 00ee eeee',
    'btst',
    [immediateByte, effective(modes.dataButImmediate)],
    shifts.onBit(),
  ],
  ...bitChanges('01', 'bchg', exclusiveOr),
  ...bitChanges('10', 'bclr', arithmetic.andNot),
  ...bitChanges('11', 'bset', or),
  ['0000 rrr1 0000 1rrr', 'movep.w', [ayDisplaced, dx], moves.loadPeripheral],
  ['0000 rrr1 0100 1rrr', 'movep.l', [ayDisplaced, dx], moves.loadPeripheral],
  ['0000 rrr1 1000 1rrr', 'movep.w', [dx, ayDisplaced], moves.storePeripheral],
  ['0000 rrr1 1100 1rrr', 'movep.l', [dx, ayDisplaced], moves.storePeripheral],

  ['0001 dddd ddee eeee', 'move.b', [any, moveTarget], moves.move],
  ['0010 dddd ddee eeee', 'move.l', [any, moveTarget], moves.move],
  ['0010 rrr0 01ee eeee', 'movea.l', [any, ax], moves.transfer],
  ['0011 dddd ddee eeee', 'move.w', [any, moveTarget], moves.move],
  ['0011 rrr0 01ee eeee', 'movea.w', [any, ax], moves.transfer],

  ['0100 rrr1 11ee eeee', 'lea', [control, ax], moves.loadAddress],
  ['0100 rrr1 10ee eeee', 'chk.w', [data, dx], flow.check],
  ['0100 0000 ssee eeee', 'negx', [dataAlterable], arithmetic.negateExtended],
  ['0100 0010 ssee eeee', 'clr', [dataAlterable], moves.clear],
  ['0100 0100 ssee eeee', 'neg', [dataAlterable], arithmetic.negate],
  ['0100 0110 ssee eeee', 'not', [dataAlterable], arithmetic.complement],
  ['0100 1010 ssee eeee', 'tst', [dataAlterable], arithmetic.test],
  [
    '0100 0000 11ee eeee',
    'move.w',
    [sr, dataAlterable],
    privileged(system.moveFromStatus),
    from68010,
  ],
  ['0100 0000 11ee eeee', 'move.w', [sr, dataAlterable], system.moveFromStatus],
  ['0100 0100 11ee eeee', 'move.w', [data, ccr], system.moveToConditionCodes],
  ['0100 0110 11ee eeee', 'move.w', [data, sr], system.moveToStatus],
  ['0100 1000 00ee eeee', 'nbcd.b', [dataAlterable], arithmetic.negateDecimal],
  ['0100 1000 0100 0rrr', 'swap', [dy], arithmetic.swap],
  ['0100 1000 01ee eeee', 'pea', [control], moves.pushAddress],
  ['0100 1000 1000 0rrr', 'ext.w', [dy], arithmetic.extendByte],
  ['0100 1000 1100 0rrr', 'ext.l', [dy], arithmetic.extendWord],
  ['0100 1000 1010 0rrr rrrrrrrr rrrrrrrr', 'movem.w', [reversedList, ayDown], moves.pushRegisters],
  ['0100 1000 1110 0rrr rrrrrrrr rrrrrrrr', 'movem.l', [reversedList, ayDown], moves.pushRegisters],
  ['0100 1000 10ee eeee rrrrrrrr rrrrrrrr', 'movem.w', [list, listTarget], moves.storeRegisters],
  ['0100 1000 11ee eeee rrrrrrrr rrrrrrrr', 'movem.l', [list, listTarget], moves.storeRegisters],
  ['0100 1100 10ee eeee rrrrrrrr rrrrrrrr', 'movem.w', [listSource, list], moves.loadRegisters],
  ['0100 1100 11ee eeee rrrrrrrr rrrrrrrr', 'movem.l', [listSource, list], moves.loadRegisters],
  ['0100 1010 11ee eeee', 'tas.b', [dataAlterable], arithmetic.testAndSet],
  ['0100 1010 1111 1100', 'illegal', [], flow.illegal],
  ['0100 1110 0100 nnnn', 'trap', [lowBits(4)], flow.trapByNumber],
  ['0100 1110 0101 0rrr', 'link.w', [ay, signedWord], moves.link],
  ['0100 1110 0101 1rrr', 'unlk', [ay], moves.unlink],
  ['0100 1110 0110 0rrr', 'move.l', [ay, usp], system.moveToUserStack],
  ['0100 1110 0110 1rrr', 'move.l', [usp, ay], system.moveFromUserStack],
  ['0100 1110 0111 0000', 'reset', [], system.privilegedNothing],
  ['0100 1110 0111 0001', 'nop', [], flow.nothing],
  ['0100 1110 0111 0010', 'stop', [immediateWord], system.stop],
  ['0100 1110 0111 0011', 'rte', [], system.returnFromException],
  ['0100 1110 0111 0101', 'rts', [], flow.returnFromSubroutine],
  ['0100 1110 0111 0110', 'trapv', [], flow.trapOnOverflow],
  ['0100 1110 0111 0111', 'rtr', [], flow.returnAndRestore],
  ['0100 1110 10ee eeee', 'jsr', [control], flow.jumpToSubroutine],
  ['0100 1110 11ee eeee', 'jmp', [control], flow.jump],

  ['0101 nnn0 ssee eeee', 'addq', [quick, dataAlterable], arithmetic.add],
  ['0101 nnn0 ssee eeee', 'addq', [quick, addressRegister], arithmetic.addAddress],
  ['0101 nnn1 ssee eeee', 'subq', [quick, dataAlterable], arithmetic.subtract],
  ['0101 nnn1 ssee eeee', 'subq', [quick, addressRegister], arithmetic.subtractAddress],
  ['0101 cccc 1100 1rrr', 'db*', [dy, wordTarget], flow.decrementAndBranch],
  ['0101 cccc 11ee eeee', 's*', [dataAlterable], moves.setByCondition],

  ['0110 0000 0000 0000', 'bra.w', [wordTarget], flow.jump],
  ['0110 0000 nnnn nnnn', 'bra.s', [shortTarget], flow.jump],
  ['0110 0001 0000 0000', 'bsr.w', [wordTarget], flow.branchToSubroutine],
  ['0110 0001 nnnn nnnn', 'bsr.s', [shortTarget], flow.branchToSubroutine],
  ['0110 cccc 0000 0000', 'b*.w', [wordTarget], flow.branch],
  ['0110 cccc nnnn nnnn', 'b*.s', [shortTarget], flow.branch],

  ['0111 rrr0 nnnn nnnn', 'moveq', [signedByte, dx], moves.move],

  ['1000 rrr0 ssee eeee', 'or', [data, dx], logical(or)],
  ['1000 rrr1 ssee eeee', 'or', [dx, memoryAlterable], logical(or)],
  ['1000 rrr0 11ee eeee', 'divu.w', [data, dx], multiply.divideWord('unsigned')],
  ['1000 rrr1 11ee eeee', 'divs.w', [data, dx], multiply.divideWord('signed')],
  ['1000 rrr1 0000 0rrr', 'sbcd.b', [dy, dx], arithmetic.subtractDecimal],
  ['1000 rrr1 0000 1rrr', 'sbcd.b', [ayDown, axDown], arithmetic.subtractDecimal],

  ['1001 rrr0 ssee eeee', 'sub', [any, dx], arithmetic.subtract],
  ['1001 rrr1 ssee eeee', 'sub', [dx, memoryAlterable], arithmetic.subtract],
  ['1001 rrr0 11ee eeee', 'suba.w', [any, ax], arithmetic.subtractAddress],
  ['1001 rrr1 11ee eeee', 'suba.l', [any, ax], arithmetic.subtractAddress],
  ['1001 rrr1 ss00 0rrr', 'subx', [dy, dx], arithmetic.subtractExtended],
  ['1001 rrr1 ss00 1rrr', 'subx', [ayDown, axDown], arithmetic.subtractExtended],

  ['1011 rrr0 ssee eeee', 'cmp', [any, dx], arithmetic.compare],
  ['1011 rrr0 11ee eeee', 'cmpa.w', [any, ax], arithmetic.compareAddress],
  ['1011 rrr1 11ee eeee', 'cmpa.l', [any, ax], arithmetic.compareAddress],
  ['1011 rrr1 ss00 1rrr', 'cmpm', [ayUp, axUp], arithmetic.compare],
  ['1011 rrr1 ssee eeee', 'eor', [dx, dataAlterable], logical(exclusiveOr)],

  ['1100 rrr0 ssee eeee', 'and', [data, dx], logical(and)],
  ['1100 rrr1 ssee eeee', 'and', [dx, memoryAlterable], logical(and)],
  ['1100 rrr0 11ee eeee', 'mulu.w', [data, dx], multiply.multiplyWord('unsigned')],
  ['1100 rrr1 11ee eeee', 'muls.w', [data, dx], multiply.multiplyWord('signed')],
  ['1100 rrr1 0000 0rrr', 'abcd.b', [dy, dx], arithmetic.addDecimal],
  ['1100 rrr1 0000 1rrr', 'abcd.b', [ayDown, axDown], arithmetic.addDecimal],
  ['1100 rrr1 0100 0rrr', 'exg', [dx, dy], moves.exchange],
  ['1100 rrr1 0100 1rrr', 'exg', [ax, ay], moves.exchange],
  ['1100 rrr1 1000 1rrr', 'exg', [dx, ay], moves.exchange],

  ['1101 rrr0 ssee eeee', 'add', [any, dx], arithmetic.add],
  ['1101 rrr1 ssee eeee', 'add', [dx, memoryAlterable], arithmetic.add],
  ['1101 rrr0 11ee eeee', 'adda.w', [any, ax], arithmetic.addAddress],
  ['1101 rrr1 11ee eeee', 'adda.l', [any, ax], arithmetic.addAddress],
  ['1101 rrr1 ss00 0rrr', 'addx', [dy, dx], arithmetic.addExtended],
  ['1101 rrr1 ss00 1rrr', 'addx', [ayDown, axDown], arithmetic.addExtended],

  ...shiftForms('00', '0', 'asr', shifts.arithmeticRight),
  ...shiftForms('00', '1', 'asl', shifts.arithmeticLeft),
  ...shiftForms('01', '0', 'lsr', shifts.logicalRight),
  ...shiftForms('01', '1', 'lsl', shifts.logicalLeft),
  ...shiftForms('10', '0', 'roxr', shifts.extendedRight),
  ...shiftForms('10', '1', 'roxl', shifts.extendedLeft),
  ...shiftForms('11', '0', 'ror', shifts.rotateRight),
  ...shiftForms('11', '1', 'rol', shifts.rotateLeft),
];
