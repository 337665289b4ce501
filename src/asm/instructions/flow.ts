import { type FieldSize, fitsField } from '../../module/object.js';
import { evaluate } from '../evaluate.js';
import { sectionOf, type Value } from '../value.js';
import type { Encoder } from './encoder.js';
import {
  address,
  addressRegister,
  conditionCodes,
  control,
  data,
  dataAlterable,
  dataRegister,
  either,
  form,
  type FormTable,
  high,
  immediate,
  implied,
  low,
  only,
  tableOf,
} from './form.js';
import type { Operand } from './operand.js';
import { from } from './processors.js';

const trap = 0x4e40;
const longBranchMark = 0xff;
const writtenSizes: Record<string, FieldSize> = { s: 1, b: 1, w: 2, l: 4 };

function branchSize({ pass, size, isSizeGiven }: Encoder, target: Value): FieldSize {
  const { branches, longExternalBranches, processor } = pass.options;
  if (branches === 'long' && !isSizeGiven) return 4;
  if (branches !== 'shortest') return writtenSizes[size];
  const distance = target.offset - (pass.output.length + 2);
  const isInternal = sectionOf(target) === 'code';
  const hasLong = from('cpu32').includes(processor ?? '68000') || size === 'l';
  let needed = longExternalBranches ? 4 : writtenSizes[size];
  if (isInternal && distance !== 0 && fitsField(distance, 1, true)) needed = 1;
  else if (isInternal) needed = hasLong && !fitsField(distance, 2, true) ? 4 : 2;
  return pass.branchSizes.next(needed);
}

function branch(encoder: Encoder, operation: number, { value, column }: Operand): void {
  const { pass } = encoder;
  const target = evaluate(pass, value);
  const size = branchSize(encoder, target);
  const relativeTo = pass.output.length + 2;
  if (sectionOf(target) === 'code') checkReach(encoder, target.offset - relativeTo, size, column);
  if (size === 4) encoder.require(from('cpu32'), 'long branches', column);
  pass.output.number(operation >> 8, 1);
  if (size > 1) pass.output.number(size === 4 ? longBranchMark : 0, 1);
  encoder.distance(value, size, relativeTo);
}

function checkReach({ pass }: Encoder, distance: number, size: FieldSize, column: number): void {
  if (distance % 2 !== 0) pass.error('the target is at an odd address; align it', column);
  else if (size === 1 && distance === 0) {
    pass.error('a short branch cannot go to the next instruction; drop the .s', column);
  } else if (size === 1 && !fitsField(distance, 1, true)) {
    pass.error(
      `the target is ${distance} bytes away, too far for a short branch; drop the .s`,
      column,
    );
  }
}

const branchForms = (code: number) => [
  form('wsbl', [address], (encoder, target) => branch(encoder, 0x6000 | (code << 8), target)),
];

const loopForms = (code: number) => [
  form('w', [dataRegister, address], (encoder, counter, { value }) => {
    encoder.words(0x50c8 | (code << 8) | low(counter));
    encoder.distance(value, 2, encoder.pass.output.length);
  }),
];

const setForms = (code: number) => [
  form('b', [dataAlterable], (encoder, target) =>
    encoder.withAddress(0x50c0 | (code << 8), target),
  ),
];

const trapForms = (code: number) =>
  only(
    from('cpu32'),
    form('wl', [immediate], (encoder, word) => {
      encoder.words(0x50fa | (code << 8) | encoder.ifLong(1));
      encoder.immediate(word);
    }),
    implied(0x50fc | (code << 8)),
  );

const number = either(immediate, address);
const vector = (encoder: Encoder, operand: Operand) => encoder.constant(operand, 0, 15, 'the trap');

/** Branches, jumps, traps and stack frames. */
export function flowInstructions(): FormTable {
  const { t: always, f: never, ...tested } = conditionCodes;
  return {
    ...tableOf({ ...tested, ra: always, sr: never }, branchForms, (name) => `b${name}`),
    ...tableOf({ ...conditionCodes, ra: never }, loopForms, (name) => `db${name}`),
    ...tableOf(conditionCodes, setForms, (name) => `s${name}`),
    ...tableOf(conditionCodes, trapForms, (name) => `trap${name}`),
    ...tableOf({ jsr: 0x4e80, jmp: 0x4ec0 }, (code) => [
      form('lw', [control], (encoder, target) => encoder.withAddress(code, target)),
    ]),
    ...tableOf(
      { nop: 0x4e71, rts: 0x4e75, trapv: 0x4e76, rtr: 0x4e77, illegal: 0x4afc },
      (code) => [implied(code)],
    ),
    rtd: only(
      from('68010'),
      form('w', [immediate], (encoder, { value }) => {
        encoder.words(0x4e74);
        encoder.signedField(value, 2);
      }),
    ),
    trap: [form('w', [number], (encoder, which) => encoder.words(trap | vector(encoder, which)))],
    os9: [
      form('w', [number], (encoder, call) => {
        encoder.words(trap);
        encoder.immediate(call);
      }),
    ],
    tcall: [
      form('w', [number, number], (encoder, which, call) => {
        encoder.words(trap | vector(encoder, which));
        encoder.immediate(call);
      }),
    ],
    chk: [
      form('w', [data, dataRegister], (encoder, bound, checked) =>
        encoder.withAddress(0x4180 | high(checked), bound),
      ),
      ...only(
        from('68020'),
        form('l', [data, dataRegister], (encoder, bound, checked) =>
          encoder.withAddress(0x4100 | high(checked), bound),
        ),
      ),
    ],
    link: [linkForm('w', 0x4e50), ...only(from('cpu32'), linkForm('l', 0x4808))],
    unlk: [form('wl', [addressRegister], (encoder, frame) => encoder.words(0x4e58 | low(frame)))],
  };
}

function linkForm(size: string, code: number) {
  return form(size, [addressRegister, immediate], (encoder, frame, room) => {
    encoder.words(code | low(frame));
    encoder.signedField(room.value, size === 'l' ? 4 : 2);
  });
}
