// JavaScript expressions over 32-bit signed integers, folded where their parts are known.

/** An expression that needs no parentheses around it. */
export type Code = string & { readonly isCode: true };

/**
 * A number when it is known while emitting. The translator and the disassembler know all of an
 * instruction's fields; a handler, shared by many opcodes, works them out as it runs.
 */
export type Value = Code | number;

/** An operand's size in bytes. */
export type Size = 1 | 2 | 4;

export function js(parts: TemplateStringsArray, ...values: Value[]): Code {
  let text = `(${parts[0]}`;
  for (let index = 0; index < values.length; index++) text += values[index] + parts[index + 1];
  return `${text})` as Code;
}

export function variable(name: string): Code {
  return name as Code;
}

export function isKnown(value: Value): value is number {
  return typeof value === 'number';
}

export function bits(value: Value, shift: number, width: number): Value {
  const mask = (1 << width) - 1;
  if (isKnown(value)) return (value >> shift) & mask;
  return shift === 0 ? js`${value} & ${mask}` : js`${value} >> ${shift} & ${mask}`;
}

export function plus(left: Value, right: Value): Value {
  if (isKnown(left) && isKnown(right)) return (left + right) | 0;
  if (left === 0) return right;
  return right === 0 ? left : js`${left} + ${right} | 0`;
}

export function minus(left: Value, right: Value): Value {
  return isKnown(right) ? plus(left, -right | 0) : js`${left} - ${right} | 0`;
}

export function shiftLeft(value: Value, count: Value): Value {
  if (isKnown(value) && isKnown(count)) return value << count;
  return count === 0 ? value : js`${value} << ${count}`;
}

export function equals(left: Value, right: Value): Value {
  return isKnown(left) && isKnown(right) ? Number(left === right) : js`${left} === ${right}`;
}

export function not(condition: Value): Value {
  return isKnown(condition) ? Number(!condition) : js`!${condition}`;
}

export function choose(condition: Value, then: Value, otherwise: Value): Value {
  if (isKnown(condition)) return condition ? then : otherwise;
  return js`${condition} ? ${then} : ${otherwise}`;
}

/** The bits of a long that lie above an operand of this size. */
function spareBits(size: Size): number {
  return 32 - 8 * size;
}

/** The operand moved up to bit 31, as the flags want it. */
export function topAligned(value: Value, size: Size): Value {
  return shiftLeft(value, spareBits(size));
}

export function signExtended(value: Value, size: Size): Value {
  const spare = spareBits(size);
  if (isKnown(value)) return (value << spare) >> spare;
  return size === 4 ? value : js`${value} << ${spare} >> ${spare}`;
}

/** A long stays as it is, signed. */
export function zeroExtended(value: Value, size: Size): Value {
  return size === 4 ? value : bits(value, 0, 8 * size);
}
