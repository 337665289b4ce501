import {
  type Definition,
  fieldNames,
  type FieldSize,
  type FilledSection,
  fitsField,
  type Reference,
  type RelocatableObject,
} from '../module/object.js';
import { ByteWriter } from '../os9/byte-writer.js';
import type { Diagnostic } from '../os9/diagnostic.js';
import { roundUp } from '../os9/numbers.js';
import { didYouMean } from '../os9/suggest.js';
import type { BranchSizes } from './instructions/branch-sizes.js';
import { from } from './instructions/processors.js';
import { limits } from './limits.js';
import type { AssemblerOptions } from './options.js';
import { type Origin, placeOf, readable, type SourceLine } from './source.js';
import { isSymbolName, type Statement } from './statement.js';
import { type SymbolEntry, SymbolTable } from './symbols.js';
import { absolute, add, inSection, negate, type Term, type Value } from './value.js';

export type PsectHeader = Pick<
  RelocatableObject,
  'name' | 'typeLanguage' | 'attributesRevision' | 'edition' | 'stackSize' | 'entry' | 'trapEntry'
>;

interface FieldUse {
  /** The value is sign-extended, so large unsigned ones will not do. */
  signed?: boolean;
  /** The field holds the distance from this offset in the code. */
  relativeTo?: number;
}

const nop = 0x4e71;
/** Does nothing either, and does it without emptying the pipeline. */
const trapNever = 0x51fc;

/** What one reading of the source has defined and generated so far. */
export class Pass {
  readonly symbols: SymbolTable;
  readonly sections = {
    code: new ByteWriter(),
    data: new ByteWriter(),
    remoteData: new ByteWriter(),
  };
  readonly reserved = { storage: 0, remoteStorage: 0 };
  readonly references: Reference[] = [];
  readonly commons: Definition[] = [];
  psect?: PsectHeader;
  inPsect = false;
  vsect?: 'near' | 'remote';
  /** `*`: where the current statement starts. */
  location = absolute(0);
  /** `.`: the counter of org, do and lo. */
  offsetCounter = absolute(0);
  line: SourceLine;
  origin?: Origin;
  // Worded only for the last pass: the earlier ones complain of every forward reference.
  private readonly findings: (() => Diagnostic)[] = [];
  private readonly found = { error: 0, warning: 0 };
  private faultyLine?: SourceLine;

  constructor(
    file: string,
    readonly options: AssemblerOptions,
    readonly branchSizes: BranchSizes,
    earlier?: ReadonlyMap<string, SymbolEntry>,
  ) {
    this.line = { file, number: 1, text: '' };
    this.symbols = new SymbolTable(earlier);
    for (const [name, value] of Object.entries(options.defines ?? {})) {
      this.symbols.entries.set(name, { value: absolute(value), isGlobal: false, isVariable: true });
    }
  }

  get section(): FilledSection {
    if (!this.vsect) return 'code';
    return this.vsect === 'remote' ? 'remoteData' : 'data';
  }

  get storage(): keyof Pass['reserved'] {
    return this.vsect === 'remote' ? 'remoteStorage' : 'storage';
  }

  get output(): ByteWriter {
    return this.sections[this.section];
  }

  /** Starts a statement that generates bytes, and gives its label their address. */
  begin(statement: Statement, boundary = 1): void {
    this.output.alignTo(boundary);
    this.location = inSection(this.section, this.output.length);
    this.define(statement, this.location);
  }

  /** Gives the statement's label, if it has one, a value. */
  define({ label, isGlobal }: Statement, value: Value, isVariable = false): void {
    if (label === undefined) return;
    const old = this.symbols.entries.get(label);
    if (!isSymbolName(label)) this.error(`"${label.slice(0, 40)}" is not a valid label`, 0);
    else if (old?.line && !(old.isVariable && isVariable)) {
      this.error(`"${label}" is already defined at ${old.line.file}:${old.line.number}`, 0);
    } else {
      isGlobal ||= old?.isGlobal ?? false;
      this.symbols.entries.set(label, { value, isGlobal, isVariable, line: this.line });
    }
  }

  /** Generates a field, and leaves to the linker what is not yet known of its value. */
  emit(value: Value, size: FieldSize, column: number, { signed, relativeTo }: FieldUse = {}): void {
    const { section, output } = this;
    let relative = false;
    if (relativeTo !== undefined) {
      const distance = add(value, negate(inSection(section, relativeTo)));
      // The linker measures from the field itself, and does so once, for a term that it adds.
      relative = distance.terms.length > value.terms.length && value.terms.some(isAdded);
      value = relative ? add(value, absolute(output.length - relativeTo)) : distance;
    }
    // What the linker adds, such as the bias of a6, may yet bring a signed field into range.
    if (!fitsField(value.offset, size, signed && value.terms.length === 0)) {
      const what = relativeTo === undefined ? '' : 'the distance ';
      const signedness = fitsField(value.offset, size) ? ' with its sign' : '';
      this.error(`${what}${value.offset} does not fit in ${fieldNames[size]}${signedness}`, column);
    }
    if (value.terms.length > 0) this.refer(value.terms, size, column, relative);
    output.number(value.offset, size);
  }

  private refer(
    terms: readonly Term[],
    size: FieldSize,
    column: number,
    isRelative: boolean,
  ): void {
    const { section, output, line, origin } = this;
    const place = () => placeOf(line, column, origin);
    const measured = isRelative ? terms.findIndex(isAdded) : -1;
    terms.forEach(({ target, negative }, index) => {
      const relative = index === measured;
      this.references.push({
        section,
        offset: output.length,
        size,
        target,
        negative,
        relative,
        place,
      });
    });
  }

  /** Code is padded with NOPs, so that it may run through the gap. */
  align(boundary: number): void {
    const { output } = this;
    if (this.vsect) {
      output.alignTo(boundary);
      this.reserved[this.storage] = roundUp(this.reserved[this.storage], boundary);
    } else {
      const padding = from('cpu32').includes(this.options.processor ?? '68000') ? trapNever : nop;
      output.alignTo(Math.min(boundary, 2));
      while (output.length % boundary !== 0) output.number(padding, 2);
    }
  }

  /** Only a line's first error is kept, as the others follow from it. */
  error(message: string | (() => string), column: number): void {
    if (this.faultyLine !== this.line) this.report('error', message, column);
    this.faultyLine = this.line;
  }

  /** Ends the pass. What it found so far is dropped: forward references have no values yet. */
  giveUp(message: string, column: number): void {
    this.findings.length = this.found.error = this.found.warning = 0;
    this.report('error', message, column);
  }

  warn(message: string, column: number): void {
    this.report('warning', message, column);
  }

  /** Reports that a label, or the undefined `symbol`, stands where a constant is needed. */
  notConstant(symbol: string | undefined, column: number): void {
    this.error(() => {
      if (symbol === undefined) return 'a constant is needed here; only the linker knows addresses';
      const hint = didYouMean(symbol, this.symbols.entries.keys());
      return `"${symbol}" is not defined, and a constant is needed here${hint}`;
    }, column);
  }

  diagnostics(): Diagnostic[] {
    const omitted = (['error', 'warning'] as const)
      .filter((severity) => this.found[severity] > limits.diagnostics)
      .map((severity) => {
        const message = `${this.found[severity] - limits.diagnostics} more ${severity}s not shown`;
        return { severity, message, file: this.line.file };
      });
    return [...this.findings.map((word) => word()), ...omitted];
  }

  private report(severity: 'error' | 'warning', text: string | (() => string), column: number) {
    if (++this.found[severity] > limits.diagnostics) return;
    const { line, origin } = this;
    this.findings.push(() => {
      const message = readable(typeof text === 'string' ? text : text());
      return { severity, message, ...placeOf(line, column, origin) };
    });
  }
}

function isAdded({ negative }: Term): boolean {
  return !negative;
}
