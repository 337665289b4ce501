import { isKnown, type Size, type Value } from '../code.js';
import type { CpuModel } from '../models.js';
import type { Form, Instruction } from './form.js';
import { instructionTable } from './instructions.js';
import { registerlessMode, type Words } from './operands.js';

/** A row of the table with its pattern worked out. The masks cover opcode and extension word. */
export interface Row {
  form: Form;
  pattern: string;
  fixedMask: number;
  fixedBits: number;
}

const rowsByLine: (Row[] | undefined)[] = [];

function maskOf(pattern: string, letters: RegExp): number {
  const binary = pattern.replace(letters, '#').replace(/[^#]/g, '0').replaceAll('#', '1');
  return parseInt(binary.padEnd(32, '0').slice(0, 32), 2) | 0;
}

function parseRow(form: Form): Row {
  const pattern = form[0].replaceAll(' ', '');
  return { form, pattern, fixedMask: maskOf(pattern, /[01]/g), fixedBits: maskOf(pattern, /1/g) };
}

/** The rows for the opcode's top four bits, parsed on first use. */
function rowsFor(opcode: number): Row[] {
  const line = opcode >> 12;
  if (rowsByLine[line]) return rowsByLine[line];
  const prefix = line.toString(2).padStart(4, '0');
  return (rowsByLine[line] = instructionTable
    .filter((form) => form[0].startsWith(prefix))
    .map(parseRow));
}

function fieldOf(row: Row, letters: string, opcode: number, extension = 0): number | undefined {
  const start = row.pattern.indexOf(letters);
  return start < 0 ? undefined : (((opcode << 16) | extension) << start) >>> (32 - letters.length);
}

const sizesByCode = [1, 2, 4, undefined] as const;
const sizesBySuffix: Record<string, Size> = { '.b': 1, '.w': 2 };

function sizeOf(row: Row, opcode: number, extension = 0): Size | undefined {
  const code = fieldOf(row, 'ss', opcode, extension);
  return code === undefined ? (sizesBySuffix[row.form[1].slice(-2)] ?? 4) : sizesByCode[code];
}

function accepts(row: Row, model: CpuModel, opcode: number, extension?: number): boolean {
  const size = sizeOf(row, opcode, extension);
  if (size === undefined || row.form[4]?.includes(model) === false) return false;
  return row.form[2].every((operand) => operand.accepts?.(opcode, size) !== false);
}

/** The first row that fits. Without `extension`, the word after the opcode is not looked at. */
export function findRow(model: CpuModel, opcode: number, extension?: number): Row | undefined {
  const words = (opcode << 16) | (extension ?? 0);
  const known = extension === undefined ? ~0xffff : -1;
  const rows = rowsFor(opcode);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const fits = ((words ^ row.fixedBits) & row.fixedMask & known) === 0;
    if (fits && accepts(row, model, opcode, extension)) return row;
  }
  return undefined;
}

const selectorMasks = new Map<Row, number>();

/** The bits of opcode and extension word that tell this row's handlers apart. */
export function selectorMask(row: Row, opcode: number): number {
  let mask = selectorMasks.get(row);
  if (mask === undefined) selectorMasks.set(row, (mask = maskOf(row.pattern, /[01scedA-Z]/g)));
  if (row.pattern[15] === 'e' && ((opcode >> 3) & 7) !== registerlessMode) mask &= ~(7 << 16);
  if (row.pattern[4] === 'd' && ((opcode >> 6) & 7) !== registerlessMode) mask &= ~(7 << 25);
  return mask;
}

/** Reads the operands of a row that `findRow` gave for `opcode` and `selector`, the next word. */
export function decodeRow(row: Row, opcode: number, selector: number, words: Words): Instruction {
  const [, mnemonic, operands, semantics] = row.form;
  const size = sizeOf(row, opcode, selector) ?? 4;
  const { length } = row.pattern;
  const extension = length > 32 ? words.long() : length > 16 ? words.word() : 0;
  const encoding = { words, opcode, selector, extension, size };
  return {
    mnemonic: row.pattern.includes('ss') ? `${mnemonic}.${' bw l'[size]}` : mnemonic,
    semantics,
    size,
    condition: fieldOf(row, 'cccc', opcode) ?? 0,
    extension,
    operands: operands.map((operand) => operand(encoding)),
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
  return address >= 0 && next <= bytes.length ? { ...instruction, address, next } : undefined;
}
