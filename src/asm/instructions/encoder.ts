import type { FieldSize } from '../../module/object.js';
import { constantIn, evaluate } from '../evaluate.js';
import type { Expression } from '../expression.js';
import type { Pass } from '../pass.js';
import { emitIndexed } from './indexed.js';
import type { Mode, Operand } from './operand.js';
import type { Family } from './processors.js';

/** The six mode and register bits of an effective address; below 0o70 the register is added. */
const modeBits: Partial<Record<Mode, number>> = {
  dataRegister: 0o00,
  addressRegister: 0o10,
  indirect: 0o20,
  postincrement: 0o30,
  predecrement: 0o40,
  displacement: 0o50,
  indexed: 0o60,
  absoluteWord: 0o70,
  absoluteLong: 0o71,
  pcDisplacement: 0o72,
  pcIndexed: 0o73,
  immediate: 0o74,
};

export function addressBits({ mode, register }: Operand): number {
  const bits = modeBits[mode] ?? 0;
  return bits < 0o70 ? bits | (register & 7) : bits;
}

/** Generates the words of one instruction. */
export class Encoder {
  constructor(
    readonly pass: Pass,
    /** The suffix as written, or the form's default. */
    readonly size: string,
    readonly isSizeGiven: boolean,
  ) {}

  /** The usual size field, in bits 6 and 7. */
  get sizeBits(): number {
    return 'bwl'.indexOf(this.size) << 6;
  }

  /** `bits` in a long-word operation, otherwise zero. */
  ifLong(bits: number): number {
    return this.size === 'l' ? bits : 0;
  }

  words(...words: number[]): void {
    for (const word of words) this.pass.output.number(word, 2);
  }

  /** The operation word with its effective address, any further words, then the address's own. */
  withAddress(operation: number, operand: Operand, ...further: number[]): void {
    this.words(operation | addressBits(operand), ...further);
    this.extension(operand);
  }

  /** The same, with an immediate value of the given size in between. */
  withImmediate(operation: number, source: Operand, target: Operand, size = this.size): void {
    this.words(operation | addressBits(target));
    this.immediate(source, size);
    this.extension(target);
  }

  /** The words that an effective address adds. */
  extension(operand: Operand): void {
    const { mode, value, indexing } = operand;
    if (indexing) emitIndexed(this, operand, indexing);
    else if (mode === 'displacement') this.signedField(value, 2);
    else if (mode === 'absoluteWord') this.field(value, 2);
    else if (mode === 'absoluteLong') this.field(value, 4);
    else if (mode === 'pcDisplacement') this.distance(value, 2, this.pass.output.length);
    else if (mode === 'immediate' && this.size === 'b') {
      this.pass.output.zeros(1);
      this.field(value, 1);
    } else if (mode === 'immediate') this.immediate(operand);
  }

  /** r68 gives a byte a whole word here, sign and all. */
  immediate({ value: expression }: Operand, size = this.size): void {
    const value = evaluate(this.pass, expression);
    const isKnownByte = size === 'b' && value.terms.length === 0;
    if (isKnownByte) this.pass.output.number(value.offset >> 8, 1);
    this.pass.emit(value, isKnownByte ? 1 : size === 'l' ? 4 : 2, expression.column);
  }

  field(expression: Expression, size: FieldSize): void {
    this.pass.emit(evaluate(this.pass, expression), size, expression.column);
  }

  signedField(expression: Expression, size: FieldSize): void {
    this.pass.emit(evaluate(this.pass, expression), size, expression.column, { signed: true });
  }

  /** A displacement from the PC at `base`. A plain number is the displacement itself. */
  distance(expression: Expression, size: FieldSize, base: number): void {
    const value = evaluate(this.pass, expression);
    const relativeTo = value.terms.length > 0 ? base : undefined;
    this.pass.emit(value, size, expression.column, { signed: true, relativeTo });
  }

  constant({ value }: Operand, least: number, most: number, what: string): number {
    return constantIn(this.pass, value, [least, most], what);
  }

  /** 1 to 8, as bits 9 to 11 of addq, subq and the shifts hold it. */
  quick(operand: Operand): number {
    return (this.constant(operand, 1, 8, 'the count') & 7) << 9;
  }

  /** Reports what the chosen processor lacks. */
  require(family: Family, what: string, column: number): void {
    const { processor } = this.pass.options;
    if (processor === undefined || family.includes(processor)) return;
    this.pass.error(`the ${processor} lacks ${what}; choose the ${family[0]} with -m`, column);
  }
}
