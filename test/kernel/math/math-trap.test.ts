import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mathFunctions } from '../../../src/os9/calls.js';
import { hasRealOs9, realFile } from '../../support/real-os9.js';
import { callModule, callOurs, doubleBits, singleBits } from './math-calls.js';

const doubles = (...values) => values.flatMap(doubleBits);
const singles = (...values) => values.map(singleBits);
const digits = (total, decimals) => (decimals << 16) | total;
const precision = 1e-14;

/** The function, its registers or text, and what it gives. The real module gives the same. */
const examples = [
  ['LMul', [-7, 2], { long: -14, codes: 'N' }],
  ['LMul', [65536, 32768], { long: -(2 ** 31), codes: 'NV', traps: false }],
  ['UMul', [65536, 65536], { long: 0, codes: 'ZV' }],
  ['LDiv', [-7, 2], { long: -3, codes: 'N' }],
  ['LDiv', [-5, 0], { long: -(2 ** 31), codes: 'V', traps: false }],
  ['LMod', [-7, 2], { long: -1 }],
  ['UDiv', [5, 0], { long: -1, codes: 'V' }],
  ['UMod', [-7, 2], { long: 1 }],
  ['FAdd', singles(3e38, 3e38), { single: Infinity, codes: 'V', traps: true }],
  ['FSub', singles(1, 3), { single: -2, codes: 'N' }],
  ['FMul', singles(1e-30, 1e-30), { single: 0, codes: 'ZV', traps: true }],
  ['FDiv', singles(-5, 0), { single: -Infinity, codes: 'NVC', traps: true }],
  ['FInc', singles(-1), { single: 0, codes: 'Z' }],
  ['FDec', singles(0.5), { single: -0.5, codes: 'N' }],
  ['FCmp', singles(1, 2), { single: 1, codes: 'N' }],
  ['FNeg', singles(0), { long: 0, codes: 'Z' }],
  ['DAdd', doubles(0.1, 0.2), { double: 0.30000000000000004, codes: '' }],
  ['DSub', doubles(3e-308, 3.3e-308), { double: 0, codes: 'ZV', traps: true }],
  ['DMul', doubles(1e-200, 1e-200), { double: 0, codes: 'Z', traps: false }],
  ['DMul', doubles(-5, 0), { double: 0, codes: 'Z' }],
  ['DDiv', doubles(0, 0), { double: Infinity, codes: 'VC', traps: true }],
  ['DInc', doubles(2.5), { double: 3.5 }],
  ['DDec', doubles(1), { double: 0, codes: 'Z' }],
  ['DCmp', doubles(-1, -1), { codes: 'Z' }],
  ['DNeg', doubles(2), { double: -2, codes: 'N' }],
  ['AtoN', '-12,', { long: -12, codes: 'N', consumed: 3 }],
  ['AtoN', '4294967296', { double: 2 ** 32, codes: 'V', traps: false }],
  ['AtoN', '1.', { double: 1, codes: 'V', consumed: 2 }],
  ['AtoL', '+3.5', { long: 3, consumed: 2 }],
  ['AtoL', '2147483648', { codes: 'V', consumed: 10 }],
  ['AtoU', '-1', { d: [0, 66, 0, 0, 0, 0, 0, 0], codes: 'C', consumed: 0 }],
  ['AtoF', '.5E1x', { single: 5, consumed: 4 }],
  ['AtoD', '1ex', { d: [0, 65, 0, 0, 0, 0, 0, 0], codes: 'C' }],
  ['AtoD', '-1e999', { double: -Infinity, codes: 'V', traps: false }],
  ['LtoA', [-12], { text: '0000000012', codes: 'N' }],
  ['UtoA', [-12], { text: '4294967284' }],
  ['FtoA', [singleBits(9.996), 0, digits(3, 9)], { text: '1000', long: 2 }],
  ['DtoA', [...doubles(-123.456), digits(10, 2)], { text: '12346', long: 3, codes: 'N' }],
  ['DtoA', [...doubles(0.0056), digits(9, 2)], { text: '1', long: -1 }],
  ['DtoA', [...doubles(0.000456), digits(9, 2)], { text: '', long: -3 }],
  ['DtoA', [0, 0, digits(5, 5)], { text: '00000', long: 1 }],
  ['LtoF', [16777219], { single: 16777220 }],
  ['UtoF', [-12], { single: 2 ** 32 }],
  ['LtoD', [-12], { double: -12 }],
  ['UtoD', [-12], { double: 4294967284 }],
  ['FtoL', singles(-3.5), { long: -3 }],
  ['FtoU', singles(2 ** 31), { long: -(2 ** 31), traps: false }],
  ['DtoL', doubles(2 ** 31), { traps: true }],
  ['DtoU', doubles(-1), { long: -1, traps: false }],
  ['FtoD', singles(0.3), { double: Math.fround(0.3) }],
  ['DtoF', doubles(1e39), { single: Infinity, traps: true }],
  ['FTrn', singles(283.75), { d: [...singles(283, 0.75), 0, 0, 0, 0, 0, 0] }],
  ['DTrn', doubles(-3.5), { d: [...doubles(-3, -0.5), 0, 0, 0, 0] }],
  ['FInt', singles(23.5), { single: 24 }],
  ['DInt', doubles(24.5), { double: 24 }],
  ['DNrm', [0, 5, -1], { double: 0.5 }],
  ['Sin', doubles(1, precision), { double: 0.8414709848078965 }],
  ['Cos', doubles(0, precision), { double: 1 }],
  ['Tan', doubles(1, precision), { double: expect.closeTo(1.557407724654902, 14) }],
  ['Asn', doubles(2, precision), { codes: 'VC', traps: true }],
  ['Acs', doubles(-1, precision), { double: Math.PI }],
  ['Atn', doubles(1, precision), { double: Math.PI / 4 }],
  ['Log', doubles(0, precision), { d: expect.arrayContaining([67]), codes: 'VC', traps: true }],
  ['Log10', doubles(100, precision), { double: expect.closeTo(2, 13) }],
  ['Sqrt', doubles(100, precision), { double: 10 }],
  ['Exp', doubles(-800, precision), { double: 0, traps: true }],
  ['Power', doubles(-2, 3, precision), { double: -8 }],
  ['Power', doubles(0, 0, precision), { double: 0 }],
];
const argumentsOf = (input) => (typeof input === 'string' ? [[], input] : [input]);

it.each(examples)('T$%s (%#)', (name, input, expected) => {
  expect(callOurs(name, ...argumentsOf(input))).toMatchObject(expected);
});

it('has an example of each of the 57 functions, and refuses any other', () => {
  expect(new Set(examples.map(([name]) => `T$${name}`))).toEqual(
    new Set(Object.keys(mathFunctions)),
  );
  expect(callOurs(57, [])).toMatchObject({ codes: 'C', d: [0, 64, 0, 0, 0, 0, 0, 0] });
});

it('returns from every function, whatever the registers hold', () => {
  const longs = fc.array(fc.integer(), { minLength: 4, maxLength: 4 });
  const text = fc.string({ unit: fc.constantFrom(...'0019.eE+-x') });
  for (const name of Object.keys(mathFunctions)) {
    const keepsTheRest = (data, input) =>
      expect(callOurs(name.slice(2), [...data, 4, 5, 6, 7], input).d.slice(4)).toEqual([
        4, 5, 6, 7,
      ]);
    fc.assert(
      fc.property(longs, text, (data, input) => void keepsTheRest(data, input)),
      { numRuns: 20 },
    );
  }
});

describe.skipIf(!hasRealOs9('v3.2'))("Microware's module", () => {
  const module = hasRealOs9('v3.2') && realFile('v3.2', 'CMDS/math');

  it.each(examples)('gives the same for T$%s (%#)', (name, input, expected) => {
    expect(callModule(module, name, ...argumentsOf(input))).toMatchObject(expected);
  });

  const fraction = fc
    .noBias(fc.integer({ min: -1e9, max: 1e9 }))
    .map((value) => value / 999_999_937 || 1);
  const scaled = (least, most) =>
    fc
      .tuple(fraction, fc.noBias(fc.integer({ min: least, max: most })))
      .map(([value, power]) => value * 10 ** power);
  const [any, positive, long] = [scaled(-4, 9), scaled(-3, 6).map(Math.abs), fc.integer()];
  const inputs = {
    longs: fc.tuple(long, long),
    smallDivisor: fc.tuple(long, fc.nat()),
    singles: fc.tuple(any, any).map((values) => singles(...values)),
    doubles: fc.tuple(any, any).map((values) => doubles(...values)),
    angle: scaled(0, 1).map((value) => doubles(value, precision)),
    ratio: fraction.map((value) => doubles(value, precision)),
    positive: positive.map((value) => doubles(value, precision)),
    power: fc.tuple(positive, scaled(0, 1)).map((values) => doubles(...values, precision)),
    integerText: fc.integer({ min: -(2 ** 31) + 1 }).map((value) => `${value};`),
    floatText: scaled(-20, 20).map((value) => value.toExponential(14)),
    singleDigits: fc
      .tuple(any, fc.integer({ min: 1, max: 7 }), fc.nat(9))
      .map(([value, ...counts]) => [singleBits(value), 0, digits(...counts)]),
    doubleDigits: fc
      .tuple(any, fc.integer({ min: 1, max: 14 }), fc.nat(9))
      .map(([value, ...counts]) => [...doubles(value), digits(...counts)]),
    decimal: fc.tuple(long, long, fc.integer({ min: -30, max: 30 })),
  };

  // The functions, their input, the results that must be equal, and the error allowed in a float.
  const comparisons = [
    ['UMul LDiv LMod', 'longs', 'long codes'],
    // The module misses some signed overflows, and divides wrongly by numbers from 2^31 on.
    ['LMul', 'longs', 'long'],
    ['UDiv UMod', 'smallDivisor', 'long codes'],
    ['FAdd FSub FMul FDiv FCmp FNeg', 'singles', 'single codes'],
    ['FInc FDec FTrn FInt FtoD', 'singles', 'single'],
    ['DAdd DSub DMul DDiv DCmp DNeg', 'doubles', 'double codes'],
    ['DInc DDec', 'doubles', '', 'double', 1e-15],
    ['DTrn DInt', 'doubles', 'double'],
    ['DtoF DtoL DtoU', 'doubles', 'long'],
    ['FtoL FtoU', 'singles', 'long'],
    ['LtoF UtoF', 'longs', 'single'],
    ['LtoD UtoD', 'longs', 'double'],
    ['LtoA UtoA', 'longs', 'text'],
    ['FtoA', 'singleDigits', 'text long'],
    ['DtoA', 'doubleDigits', 'text long'],
    ['AtoL AtoU AtoN', 'integerText', 'long consumed'],
    ['AtoF', 'floatText', 'single consumed'],
    ['AtoD AtoN', 'floatText', 'consumed', 'double', 1e-15],
    ['DNrm', 'decimal', '', 'double', 1e-15],
    ['Sin Cos Tan Atn Exp', 'angle', '', 'double', 1e-12],
    ['Asn Acs', 'ratio', '', 'double', 1e-12],
    ['Log Log10 Sqrt', 'positive', '', 'double', 1e-12],
    ['Power', 'power', '', 'double', 1e-12],
  ].flatMap(([names, ...rest]) => names.split(' ').map((name) => [name, ...rest]));

  it.each(comparisons)(
    'agrees on T$%s of random %s',
    (name, kind, equal, near = undefined, error = 0) => {
      fc.assert(
        fc.property(inputs[kind], (input) => {
          const [ours, real] = [
            callOurs(name, ...argumentsOf(input)),
            callModule(module, name, ...argumentsOf(input)),
          ];
          for (const key of ['traps', ...equal.split(' ').filter(Boolean)])
            expect(ours[key], key).toBe(real[key]);
          const allowed = error * Math.max(Math.abs(real.double), kind === 'floatText' ? 0 : 1);
          if (near === 'double')
            expect(Math.abs(ours.double - real.double)).toBeLessThanOrEqual(allowed);
        }),
        { numRuns: 500, endOnFailure: true },
      );
    },
  );
});
