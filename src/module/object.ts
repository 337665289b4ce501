import type { SourcePlace } from '../os9/diagnostic.js';

/** The sections that hold bytes: code, and the initialised variables of vsects. */
export type FilledSection = 'code' | 'data' | 'remoteData';

/** `storage` is the uninitialised part of a vsect, which has a size only. */
export type Section = FilledSection | 'storage' | 'remoteStorage';

/** A global symbol. The value of a common block is its size. */
export interface Definition {
  name: string;
  kind: Section | 'equ' | 'set' | 'common' | 'remoteCommon';
  value: number;
}

/** What only the linker knows: where one of the object's sections starts, or a global symbol. */
export type Target =
  { section: Section; symbol?: undefined } | { symbol: string; section?: undefined };

export type FieldSize = 1 | 2 | 4;

/** A field to which the linker adds the value of a target. */
export interface Reference {
  section: FilledSection;
  offset: number;
  size: FieldSize;
  target: Target;
  /** The target is subtracted instead. */
  negative: boolean;
  /** The field's own address is subtracted too. */
  relative: boolean;
  /** Known when the object comes straight from the assembler. */
  place?: () => SourcePlace;
}

/** One psect, as the assembler makes it and a ROF holds it. */
export interface RelocatableObject {
  name: string;
  /** The file that it came from, for messages. */
  file: string;
  /** Zero in all but the root psect, which gives the module its header. */
  typeLanguage: number;
  attributesRevision: number;
  edition: number;
  stackSize: number;
  entry: number;
  /** Where a `tcall` goes while its handler is not installed. */
  trapEntry?: number;
  code: Uint8Array;
  data: Uint8Array;
  remoteData: Uint8Array;
  storageSize: number;
  remoteStorageSize: number;
  definitions: Definition[];
  references: Reference[];
  /** The source's other symbols, from which a misspelt name gets its suggestion. */
  localNames?: string[];
}

/** Whether a field can hold the value. Unless `signed`, its complement will do, as in `^$80`. */
export function fitsField(value: number, size: FieldSize, signed = false): boolean {
  const limit = 2 ** (size * 8 - (signed ? 1 : 0));
  return size === 4 || (value >= -limit && value < limit);
}

export const fieldNames = { 1: 'a byte', 2: 'a word', 4: 'a long word' } as const;

/** A psect that is no root and holds nothing but the given parts. */
export function objectWith(
  parts: Partial<RelocatableObject> & Pick<RelocatableObject, 'name' | 'file'>,
): RelocatableObject {
  return {
    typeLanguage: 0,
    attributesRevision: 0,
    edition: 0,
    stackSize: 0,
    entry: 0,
    code: new Uint8Array(),
    data: new Uint8Array(),
    remoteData: new Uint8Array(),
    storageSize: 0,
    remoteStorageSize: 0,
    definitions: [],
    references: [],
    ...parts,
  };
}
