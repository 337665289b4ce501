// Puts functions together as a module. All take and give 32-bit integers, and share one memory.
import { byte, codeOf, unsigned, type Code, type Value } from './encoding.js';
import { call, end } from './instructions.js';

export interface WasmFunction {
  parameters: number;
  /** With the parameters. */
  locals: number;
  /** It leaves or returns the result. */
  body: string;
}

/** Numbers the functions that a module calls, by name and in the order of their first use. */
export class Callees<Name extends string> {
  readonly list: { name: Name; parameters: number }[] = [];

  indexOf(name: Name, parameters: number): number {
    const index = this.list.findIndex((callee) => callee.name === name);
    return index < 0 ? this.list.push({ name, parameters }) - 1 : index;
  }

  call(name: Name, ...values: Value[]): Code {
    return call(this.indexOf(name, values.length), values);
  }
}

export interface ModuleParts {
  imports: Callees<string>['list'];
  /** They are numbered after the imports. */
  functions: WasmFunction[];
  exports: Record<string, number>;
  /** The functions in the table, which is exported as `table`. */
  table?: number[];
  /** What the memory holds from `address` on. */
  data?: { address: number; bytes: Uint8Array };
}

const sections = {
  types: 1,
  imports: 2,
  functions: 3,
  tables: 4,
  exports: 7,
  elements: 9,
  code: 10,
  data: 11,
};
const kinds = { function: '\x00', table: '\x01', memory: '\x02' };
const types = { i32: '\x7f', function: '\x60', reference: '\x70' };
const header = '\x00asm\x01\x00\x00\x00';
const mostParameters = 6;

const sized = (bytes: string) => unsigned(bytes.length) + bytes;
const vector = (items: string[]) => unsigned(items.length) + items.join('');
const atLeast = (count: number) => `\x00${unsigned(count)}`;
const startingAt = (place: number) => `\x00${codeOf(place)}${end}`;
const imported = (name: string, kind: string) => sized('env') + sized(name) + kind;

function section(name: keyof typeof sections, items: string[]): string {
  return items.length === 0 ? '' : byte(sections[name]) + sized(vector(items));
}

const typeSection = section(
  'types',
  Array.from(
    { length: mostParameters + 1 },
    (_, count) => types.function + sized(types.i32.repeat(count)) + sized(types.i32),
  ),
);

function definition({ parameters, locals, body }: WasmFunction): string {
  return sized(vector([unsigned(locals - parameters) + types.i32]) + body + end);
}

export function encodeModule({
  imports,
  functions,
  exports,
  table,
  data,
}: ModuleParts): Uint8Array {
  const contents = data && sized(Buffer.from(data.bytes).toString('latin1'));
  const parts = [
    header,
    typeSection,
    section('imports', [
      imported('memory', kinds.memory) + atLeast(0),
      ...imports.map(({ name, parameters }) => imported(name, kinds.function) + byte(parameters)),
    ]),
    section(
      'functions',
      functions.map(({ parameters }) => byte(parameters)),
    ),
    section('tables', table ? [types.reference + atLeast(table.length)] : []),
    section('exports', [
      ...Object.entries(exports).map(([name, at]) => sized(name) + kinds.function + unsigned(at)),
      ...(table ? [sized('table') + kinds.table + unsigned(0)] : []),
    ]),
    section('elements', table ? [startingAt(0) + vector(table.map(unsigned))] : []),
    section('code', functions.map(definition)),
    section('data', data ? [startingAt(data.address) + contents] : []),
  ];
  return Buffer.from(parts.join(''), 'latin1');
}
