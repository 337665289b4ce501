import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rotatedLeft } from '../../src/cpu/code.js';
import { highProduct, i32, select } from '../../src/cpu/wasm/expression.js';
import { finish, local } from '../../src/cpu/wasm/instructions.js';
import { encodeModule } from '../../src/cpu/wasm/module.js';
import { allocate, compile, instantiate } from '../../src/cpu/wasm/runtime.js';
import { Locals } from '../../src/cpu/wasm/writer.js';

const memory = allocate(0);
const [a, b, c] = [0, 1, 2].map(local);
const long = fc.oneof(fc.integer(), fc.integer({ min: -65, max: 65 }));

function functionOf(value) {
  const functions = [new Locals(3).functionOf(finish(value))];
  const bytes = encodeModule({ imports: [], functions, exports: { main: 0 } });
  return instantiate(compile(bytes), { memory }).main;
}

describe('an expression', () => {
  it.each([
    ['logic', i32`${a} | ${b} ^ ${c} & ~${a}`, (x, y, z) => x | (y ^ (z & ~x))],
    ['sums', i32`${a} - ${b} - ${c} * 3 + 0x66`, (x, y, z) => x - y - Math.imul(z, 3) + 0x66],
    ['shifts', i32`${a} << ${b} + 1 >> ${c} >>u 1`, (x, y, z) => ((x << (y + 1)) >> z) >>> 1],
    ['comparisons', i32`${a} < ${b} == ${c} > 0 & 1`, (x, y, z) => x < y === z > 0],
    [
      'unsigned',
      i32`${a} <u ${b} != ${b} <=u ${c}`,
      (x, y, z) => x >>> 0 < y >>> 0 !== y >>> 0 <= z >>> 0,
    ],
    [
      'division',
      i32`${a} / 7 + ${b} /u 7 + ${c} %u 9`,
      (x, y, z) => ((x / 7) | 0) + Math.floor((y >>> 0) / 7) + ((z >>> 0) % 9),
    ],
    [
      'prefixes',
      i32`extend8 ${a} + extend16 (${b} + 1) - clz ${c} + !${c}`,
      (x, y, z) => ((x << 24) >> 24) + (((y + 1) << 16) >> 16) - Math.clz32(z) + !z,
    ],
    ['a choice', select(a, b, c), (x, y, z) => (x ? y : z)],
    ['a rotation', rotatedLeft(a, b), (x, y) => (x << y) | (x >>> -y)],
    [
      'a high product',
      highProduct(a, b, 'signed'),
      (x, y) => Number((BigInt(x) * BigInt(y)) >> 32n),
    ],
  ])('works out %s as JavaScript does', (_name, code, expected) => {
    const main = functionOf(code);
    fc.assert(
      fc.property(long, long, long, (...values) => main(...values) === (expected(...values) | 0)),
    );
  });

  it('holds any constant, signed or not', () => {
    fc.assert(fc.property(long, (value) => functionOf(i32`${value >>> 0}`)() === value));
  });

  it.each([
    ['no operator at "&&"', () => i32`${a} && ${b}`],
    ['no operand at "-1"', () => i32`-1 << ${a}`],
    ['no closing parenthesis', () => i32`(${a} + 1`],
  ])('is refused with %s', (message, write) => expect(write).toThrow(message));
});
