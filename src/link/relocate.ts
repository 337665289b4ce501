import { fieldNames, fitsField, type Reference, type RelocatableObject } from '../module/object.js';
import type { Diagnostic } from '../os9/diagnostic.js';
import { didYouMean } from '../os9/suggest.js';
import type { Address } from './globals.js';
import type { OutputFormat } from './output-formats.js';
import { type PlacedObject, type Placement, sizeOf } from './placement.js';

/** The code and the initialised data of all the objects, with their references filled in. */
export interface Image {
  code: Uint8Array;
  dataSize: number;
  initialData: { offset: number; bytes: Uint8Array };
  codePointers: number[];
  dataPointers: number[];
}

const mostReported = 200;
/** Each hint compares a name with all the others. */
const mostHints = 10;

/** Joins the placed objects and resolves their references. */
export class Relocator {
  private readonly image: Image;
  private readonly missing = new Set<string>();

  constructor(
    private readonly placement: Placement,
    private readonly format: OutputFormat,
    private readonly symbols: ReadonlyMap<string, Address>,
    private readonly diagnostics: Diagnostic[],
  ) {
    const { code, data, remoteData, remoteStorage } = placement.extents;
    this.image = {
      code: new Uint8Array(code.end - code.start),
      dataSize: remoteStorage.end,
      initialData: { offset: data.start, bytes: new Uint8Array(remoteData.end - data.start) },
      codePointers: [],
      dataPointers: [],
    };
  }

  run(): Image {
    for (const placed of this.placement.placed) {
      for (const section of ['code', 'data', 'remoteData'] as const) {
        this.bytesFrom(placed, section).set(placed.object[section]);
      }
      for (const references of byField(placed.object.references)) this.fill(placed, references);
    }
    // l68 lists the pointers last first.
    this.image.codePointers.reverse();
    this.image.dataPointers.reverse();
    return this.image;
  }

  private bytesFrom({ starts }: PlacedObject, section: Reference['section']): Uint8Array {
    const { code, initialData } = this.image;
    if (section === 'code') return code.subarray(starts.code - this.placement.extents.code.start);
    return initialData.bytes.subarray(starts[section] - initialData.offset);
  }

  /** All the references to one field are added up before its range is checked. */
  private fill(placed: PlacedObject, references: Reference[]): void {
    const [{ section, offset, size }] = references;
    const address = placed.starts[section] + offset;
    const field = this.bytesFrom(placed, section).subarray(offset, offset + size);
    // How many times the addresses of the module and of the data area are in the value.
    const bases = { code: 0, data: 0 };
    let value = storedValue(field, placed.object, references);
    for (const reference of references) {
      const target = this.resolve(placed, reference);
      if (!target) return;
      const sign = reference.negative ? -1 : 1;
      value += sign * (target.value - (reference.relative ? address : 0));
      if (target.section) bases[target.section === 'code' ? 'code' : 'data'] += sign;
      if (reference.relative) bases[section === 'code' ? 'code' : 'data'] -= sign;
    }
    if (section === 'code')
      value += bases.code * this.format.origin - bases.data * this.format.dataBias;
    else if (size === 4) {
      if (bases.code > 0) this.image.codePointers.push(address);
      if (bases.data > 0) this.image.dataPointers.push(address);
    }
    this.checkRange(placed.object, references, value | 0, bases.data !== 0);
    field.forEach((_, index) => (field[index] = value >> (8 * (size - 1 - index))));
  }

  private checkRange(
    object: RelocatableObject,
    references: Reference[],
    value: number,
    isVariable: boolean,
  ): void {
    const [reference] = references;
    const { size, target, section } = reference;
    const isDistance = references.some(({ relative }) => relative);
    const signed = isDistance || (isVariable && section === 'code');
    if (fitsField(value, size, signed)) return;
    const subject = target.symbol === undefined ? 'this label' : `"${target.symbol}"`;
    const fact = isDistance ? `is ${value} bytes away` : `comes to ${value}`;
    let cure = '';
    if (isVariable && isDistance) cure = '; variables are reached through a6, not pc';
    else if (size === 2 && isVariable) cure = '; move large variables to a remote vsect';
    else if (size === 2 && isDistance) cure = '; l68 -a makes a jump table';
    this.report(object, reference, `${subject} ${fact}, too much for ${fieldNames[size]}${cure}`);
  }

  private resolve({ object, starts }: PlacedObject, reference: Reference): Address | undefined {
    const { symbol, section } = reference.target;
    if (symbol === undefined) return { section, value: starts[section] };
    const address = this.symbols.get(symbol);
    if (address || this.missing.has(symbol) || this.missing.size >= mostReported) return address;
    this.missing.add(symbol);
    const hint = this.missing.size <= mostHints ? this.hintFor(symbol, object) : '';
    this.report(object, reference, `"${symbol}" is not defined${hint}`);
    return undefined;
  }

  private hintFor(symbol: string, user: RelocatableObject): string {
    const holder = this.placement.placed.find(
      ({ object }) => object !== user && object.localNames?.includes(symbol),
    );
    if (holder) return `; a colon after its label in ${holder.object.file} makes it global`;
    // A plain word is no misspelling of one of the many system names, which have a $ or _.
    const looksSystem = (name: string) => /[$_]/.test(name);
    const known = [...(user.localNames ?? []), ...this.symbols.keys()].filter(
      (name) => name !== symbol && (looksSystem(symbol) || !looksSystem(name)),
    );
    return didYouMean(symbol, known);
  }

  private report({ file, name }: RelocatableObject, { place }: Reference, text: string): void {
    if (this.diagnostics.length >= mostReported) return;
    const message = place ? text : `in psect ${name}, ${text}`;
    this.diagnostics.push({ severity: 'error', message, file, ...place?.() });
  }
}

/** What the assembler left in a field: signed, unless it is an offset within the section meant. */
function storedValue(
  field: Uint8Array,
  object: RelocatableObject,
  references: Reference[],
): number {
  const unsigned = field.reduce((value, byte) => value * 0x100 + byte, 0);
  const isOffset = references.some(
    ({ target, negative, relative }) =>
      target.section && !negative && !relative && unsigned <= sizeOf(object, target.section),
  );
  return isOffset || field[0] < 0x80 ? unsigned : unsigned - 0x100 ** field.length;
}

function byField(references: readonly Reference[]): Iterable<Reference[]> {
  const fields = new Map<string, Reference[]>();
  for (const reference of references) {
    const key = `${reference.section} ${reference.offset} ${reference.size}`;
    const field = fields.get(key);
    if (field) field.push(reference);
    else fields.set(key, [reference]);
  }
  return fields.values();
}
