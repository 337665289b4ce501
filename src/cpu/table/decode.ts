import { isKnown, type Size, type Value } from '../code.js';
import type { CpuModel } from '../models.js';
import type { Form, Instruction } from './form.js';
import { instructionTable } from './instructions.js';
import { registerlessMode, type Words } from './operands.js';

/** A row of the table with its pattern worked out. The masks cover opcode and extension word. */
export interface Row {
  form: Form;
  index: number;
  pattern: string;
  fixedMask: number;
  fixedBits: number;
  /** The bits that tell handlers apart, but for the registers of effective addresses. */
  selectors: number;
  /** Where the size and the condition start in the pattern, or -1. */
  sizeAt: number;
  conditionAt: number;
  impliedSize: Size;
}

const rowsByLine: (Row[] | undefined)[] = [];
const sizesByCode = [1, 2, 4, undefined] as const;

function parseRow(form: Form): Row {
  const index = instructionTable.indexOf(form);
  const [spaced, mnemonic] = form;
  const pattern = spaced.split(' ').join('');
  let fixedMask = 0;
  let fixedBits = 0;
  let selectors = 0;
  for (let place = 0; place < pattern.length && place < 32; place++) {
    const letter = pattern[place];
    const bit = 1 << (31 - place);
    if (letter === '0' || letter === '1') fixedMask |= bit;
    if (letter === '1') fixedBits |= bit;
    if (letter !== 'r' && letter !== 'n' && letter !== '.') selectors |= bit;
  }
  const impliedSize = mnemonic.endsWith('.b') ? 1 : mnemonic.endsWith('.w') ? 2 : 4;
  const sizeAt = pattern.indexOf('ss');
  const conditionAt = pattern.indexOf('cccc');
  return {
    form,
    index,
    pattern,
    fixedMask,
    fixedBits,
    selectors,
    sizeAt,
    conditionAt,
    impliedSize,
  };
}

/** The rows for an opcode's top four bits. */
function parseLine(line: number): Row[] {
  const prefix = line.toString(2).padStart(4, '0');
  return instructionTable.filter((form) => form[0].startsWith(prefix)).map(parseRow);
}

function sizeOf({ sizeAt, impliedSize }: Row, words: number): Size | undefined {
  return sizeAt < 0 ? impliedSize : sizesByCode[(words << sizeAt) >>> 30];
}

function accepts(row: Row, model: CpuModel, words: number): boolean {
  const size = sizeOf(row, words);
  if (size === undefined || row.form[4]?.includes(model) === false) return false;
  return row.form[2].every((operand) => operand.accepts?.(words >>> 16, size) !== false);
}

/** The first row that fits. Without `extension`, the word after the opcode is not looked at. */
export function findRow(model: CpuModel, opcode: number, extension?: number): Row | undefined {
  const words = (opcode << 16) | (extension ?? 0);
  const known = extension === undefined ? ~0xffff : -1;
  const rows = (rowsByLine[opcode >> 12] ??= parseLine(opcode >> 12));
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const fits = ((words ^ row.fixedBits) & row.fixedMask & known) === 0;
    if (fits && accepts(row, model, words)) return row;
  }
  return undefined;
}

/** The bits of opcode and extension word that tell this row's handlers apart. */
export function selectorMask({ pattern, selectors }: Row, opcode: number): number {
  const inSource = pattern[15] === 'e' && ((opcode >> 3) & 7) !== registerlessMode;
  const inTarget = pattern[4] === 'd' && ((opcode >> 6) & 7) !== registerlessMode;
  return selectors & ~(((inSource ? 7 : 0) | (inTarget ? 7 << 9 : 0)) << 16);
}

/** Reads the operands of a row that `findRow` gave for `opcode` and `selector`, the next word. */
export function decodeRow(row: Row, opcode: number, selector: number, words: Words): Instruction {
  const { form, pattern, sizeAt, conditionAt } = row;
  const size = sizeOf(row, (opcode << 16) | selector) ?? 4;
  const extension = pattern.length > 32 ? words.long() : pattern.length > 16 ? words.word() : 0;
  const encoding = { words, opcode, selector, extension, size };
  return {
    mnemonic: sizeAt < 0 ? form[1] : `${form[1]}.${' bw l'[size]}`,
    semantics: form[3],
    size,
    condition: conditionAt < 0 ? 0 : (opcode >> (12 - conditionAt)) & 15,
    extension,
    operands: form[2].map((operand) => operand(encoding)),
  };
}

/** The words of an instruction that lies in memory, so that every field is known. */
class KnownWords implements Words {
  readonly opcode: number;

  constructor(
    readonly model: CpuModel,
    private readonly bytes: Uint8Array,
    public position: number,
  ) {
    this.opcode = this.word() & 0xffff;
  }

  keep(value: Value): Value {
    return value;
  }

  here(): number {
    return this.position;
  }

  peek(): number {
    return (this.bytes[this.position] << 8) | this.bytes[this.position + 1];
  }

  word(): number {
    const word = (this.peek() << 16) >> 16;
    this.position += 2;
    return word;
  }

  long(): number {
    return (this.word() << 16) | (this.word() & 0xffff);
  }

  displacement(sizeCode: Value): number {
    if (!isKnown(sizeCode) || sizeCode < 2) return 0;
    return sizeCode === 2 ? this.word() : this.long();
  }
}

export interface PlacedInstruction extends Instruction {
  address: number;
  /** The address after it. */
  next: number;
}

/** The instruction at `bytes[address]`, unless the model has none such or it is cut off. */
export function decodeAt(
  model: CpuModel,
  bytes: Uint8Array,
  address: number,
): PlacedInstruction | undefined {
  const words = new KnownWords(model, bytes, address);
  const selector = words.peek();
  const row = findRow(model, words.opcode, selector);
  if (!row) return undefined;
  const instruction = decodeRow(row, words.opcode, selector, words);
  const next = words.position;
  const fits = address >= 0 && next <= bytes.length;
  return fits ? Object.assign(instruction, { address, next }) : undefined;
}
