import type { Definition, Reference, RelocatableObject } from '../module/object.js';
import { type Diagnostic, hasErrors } from '../os9/diagnostic.js';
import { roundUp } from '../os9/numbers.js';
import { BranchSizes } from './instructions/branch-sizes.js';
import { limits } from './limits.js';
import { Listing } from './listing.js';
import type { AssemblerOptions } from './options.js';
import { Pass, type PsectHeader } from './pass.js';
import { Reader, type Reading } from './reader.js';
import { IncludedFiles, sourceLines } from './source.js';
import { sectionOf } from './value.js';

export interface Assembly {
  /** Absent when there were errors. */
  object?: RelocatableObject;
  /** What could be made of a source with errors, for the linker to find its faults too. */
  draft?: RelocatableObject;
  /** Empty unless it was asked for. */
  listing: string;
  diagnostics: Diagnostic[];
}

const defaultPadding = 4;

/** Assembles one r68 source. `file` names it in messages, and `use` looks beside it. */
export function assemble(
  file: string,
  content: Uint8Array | string,
  options: AssemblerOptions = {},
): Assembly {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  const refusal = (message: string): Assembly => ({
    listing: '',
    diagnostics: [{ severity: 'error', message, file }],
  });
  if (bytes.length > limits.fileSize)
    return refusal(`is larger than ${limits.fileSize / 1024 ** 2} MiB`);
  const lines = sourceLines(file, bytes);
  if (lines.some(({ text }) => /\0[^\0]/.test(text)))
    return refusal('is not text; give an assembler source');
  const files = new IncludedFiles(file, options);
  const { pass, listing, isWhole } = settle(file, { lines, files, statements: new Map() }, options);
  const definitions = globalDefinitions(pass);
  const diagnostics = pass.diagnostics();
  if (!pass.psect && !hasErrors(diagnostics)) {
    diagnostics.push({ severity: 'error', message: 'has no psect', file });
  }
  const object = pass.psect && isWhole ? toObject(file, pass, pass.psect, definitions) : undefined;
  const result = hasErrors(diagnostics) ? { draft: object } : { object };
  return { ...result, listing: listing?.text(pass) ?? '', diagnostics };
}

/** Repeats the pass until every forward reference was right and every branch reaches. */
function settle(file: string, reading: Reading, options: AssemblerOptions) {
  const branchSizes = new BranchSizes();
  const listed = options.listing === true ? {} : options.listing;
  let earlier;
  for (let attempts = 1; ; attempts++) {
    const pass: Pass = new Pass(file, options, branchSizes, earlier);
    const listing = listed ? new Listing(listed) : undefined;
    const reader = new Reader(reading, pass, listing);
    branchSizes.startPass();
    reader.readAll();
    const result = { pass, listing, isWhole: !reader.gaveUp && !reader.lacksFile };
    if (reader.gaveUp) return result;
    const unsettled = pass.symbols.unsettled();
    if (unsettled === undefined) {
      if (!branchSizes.grow()) return result;
      attempts = 0;
    } else if (attempts === limits.passes) {
      pass.line =
        (pass.symbols.entries.get(unsettled) ?? earlier?.get(unsettled))?.line ?? pass.line;
      pass.error(`the value of "${unsettled}" changes in every pass; does it depend on itself?`, 0);
      return { ...result, isWhole: false };
    }
    earlier = pass.symbols.entries;
  }
}

function globalDefinitions(pass: Pass): Definition[] {
  const definitions = [...pass.commons];
  for (const [name, { value, isGlobal, isVariable, line }] of pass.symbols.entries) {
    if (!isGlobal) continue;
    const constantKind = isVariable ? 'set' : 'equ';
    const kind = value.terms.length === 0 ? constantKind : sectionOf(value);
    if (kind) definitions.push({ name, kind, value: value.offset });
    else {
      pass.line = line ?? pass.line;
      pass.error(`"${name}" cannot be global, as only the linker knows its value`, 0);
    }
  }
  return definitions;
}

/** r68's order, which shows in a module's pointer tables: externals by name, then the rest backwards. */
function inRofOrder(references: Reference[]): Reference[] {
  const name = ({ target }: Reference) => target.symbol ?? '';
  const external = references
    .filter(name)
    .sort((one, other) => compareText(name(one), name(other)));
  return [...external, ...references.filter(({ target }) => target.section).reverse()];
}

const compareText = (one: string, other: string) => Number(one > other) - Number(one < other);

function toObject(
  file: string,
  pass: Pass,
  header: PsectHeader,
  definitions: Definition[],
): RelocatableObject {
  const { code, data, remoteData } = pass.sections;
  const { padding = defaultPadding } = pass.options;
  pass.vsect = undefined;
  pass.align(padding);
  data.alignTo(padding);
  remoteData.alignTo(padding);
  return {
    ...header,
    file,
    code: code.toBytes(),
    data: data.toBytes(),
    remoteData: remoteData.toBytes(),
    storageSize: roundUp(pass.reserved.storage, padding),
    remoteStorageSize: roundUp(pass.reserved.remoteStorage, padding),
    definitions,
    references: inRofOrder(pass.references),
    localNames: [...pass.symbols.entries.keys()],
  };
}
