import { fitsField } from '../../module/object.js';
import { evaluate } from '../evaluate.js';
import { sectionOf } from '../value.js';
import type { Encoder } from './encoder.js';
import type { Displacement, Indexing, Operand } from './operand.js';
import { from } from './processors.js';

/** The bits of a full-format extension word. */
const full = { format: 0x100, baseSuppressed: 0x80, indexSuppressed: 0x40, indexAfter: 0x04 };
const longIndex = 0x800;

/** The code in the extension word for each length of displacement. */
const lengthCodes = { 0: 1, 2: 2, 4: 3 } as const;

/** Generates the index word, brief or full, and the displacements that follow it. */
export function emitIndexed(encoder: Encoder, operand: Operand, indexing: Indexing): void {
  const { index, base } = indexing;
  if (index?.scale) encoder.require(from('cpu32'), 'scaled indexes', operand.column);
  const indexBits = index
    ? (index.register << 12) | (index.isLong ? longIndex : 0) | (index.scale << 9)
    : full.indexSuppressed;
  if (!isBrief(encoder, operand, indexing)) return emitFull(encoder, operand, indexing, indexBits);
  const { output } = encoder.pass;
  const start = output.length;
  output.number(indexBits >> 8, 1);
  if (!base) output.zeros(1);
  else if (operand.mode === 'pcIndexed') encoder.distance(base.value, 1, start);
  else encoder.signedField(base.value, 1);
}

/** `d(an,xn)` is always brief. `(d,an,xn)` is, when d is known to fit or nothing else would do. */
function isBrief({ pass }: Encoder, { mode }: Operand, indexing: Indexing): boolean {
  const { index, base, baseSuppressed, memory, isExtended } = indexing;
  if (!index || baseSuppressed || memory || base?.size) return false;
  if (!base || !isExtended || !from('cpu32').includes(pass.options.processor ?? 'cpu32'))
    return true;
  const value = evaluate(pass, base.value);
  if (value.terms.length === 0) return fitsField(value.offset, 1, true);
  return mode === 'pcIndexed' && sectionOf(value) === 'code' && !pass.options.processor;
}

function emitFull(encoder: Encoder, operand: Operand, indexing: Indexing, indexBits: number): void {
  const { base, baseSuppressed, memory } = indexing;
  if (memory) encoder.require(from('68020'), 'memory indirect modes', operand.column);
  else encoder.require(from('cpu32'), 'this addressing mode', operand.column);
  const [baseLength, outerLength] = [lengthOf(encoder, base), lengthOf(encoder, memory?.outer)];
  const start = encoder.pass.output.length;
  const baseBits = (baseSuppressed ? full.baseSuppressed : 0) | (lengthCodes[baseLength] << 4);
  const memoryBits = memory
    ? lengthCodes[outerLength] | (memory.indexAfter ? full.indexAfter : 0)
    : 0;
  encoder.words(indexBits | full.format | baseBits | memoryBits);
  if (base && baseLength) {
    if (operand.mode !== 'pcIndexed' || baseSuppressed) encoder.signedField(base.value, baseLength);
    else encoder.distance(base.value, baseLength, start);
  }
  if (memory?.outer && outerLength) encoder.signedField(memory.outer.value, outerLength);
}

/** Unsized displacements are long, but words where branches are being made short. */
function lengthOf({ pass }: Encoder, displacement?: Displacement): keyof typeof lengthCodes {
  if (!displacement) return 0;
  if (displacement.size) return displacement.size === 'w' ? 2 : 4;
  if (pass.options.branches !== 'shortest') return 4;
  const { terms, offset } = evaluate(pass, displacement.value);
  return terms.length > 0 || fitsField(offset, 2, true) ? 2 : 4;
}
