import { FaultError } from '../os9/error.js';
import { crcPreset, crcResidue, crcSize, hasGoodCrc, updateCrc } from './crc.js';
import {
  type CommonHeader,
  type Generation,
  generations,
  longestName,
  storedAs,
} from './generations.js';

export interface Module {
  name: string;
  generation: Generation;
  header: CommonHeader;
  /** Where it starts in what was scanned. */
  offset: number;
  /** A view of what was scanned. It has the header's size only if the module is whole. */
  bytes: Uint8Array;
  goodParity: boolean;
  goodCrc: boolean;
  /** `cut off`: the end is missing. `unknown`: the header is damaged and its size in doubt. */
  extent: 'whole' | 'cut off' | 'unknown';
}

type Candidate = Omit<Module, 'offset' | 'goodCrc' | 'extent'>;

/** `looksLikeModule` needs no more of a file than this. */
export const longestHeader = Math.max(...generations.map(({ headerSize }) => headerSize));

const syncAsStored = ({ byteOrder, sync }: Generation) => storedAs(byteOrder, sync);
const isSync = new Uint8Array(0x10000);
for (const generation of generations) isSync[syncAsStored(generation)] = 1;

// Damaged modules may overlap, and each is read to its end, so the work needs a bound.
const mostPasses = 16;
const leastWorkLimit = 1 << 26;

/** Whether `start` begins with a sync word and a header of good parity. Reads no CRC. */
export function looksLikeModule(start: Uint8Array): boolean {
  return generationsAt(start, 0).some(
    (generation) =>
      start.length >= generation.headerSize &&
      generation.read(start).parity === generation.computeParity(start),
  );
}

export function isGood(module: Module): boolean {
  return module.goodParity && module.goodCrc;
}

/** What is wrong with a module, in a few words. */
export function describeFault(module: Module): string | undefined {
  if (module.extent === 'unknown') return 'bad header parity, and its size cannot be trusted';
  if (module.extent === 'cut off') return `cut off after ${module.bytes.length} bytes`;
  if (!module.goodParity) return module.goodCrc ? 'bad header parity' : 'bad header parity and CRC';
  return module.goodCrc ? undefined : 'bad CRC';
}

/** Every module in `bytes`, damaged ones too, whatever lies between them. */
export function scanModules(bytes: Uint8Array, place = 'the input'): Module[] {
  const modules: Module[] = [];
  let workLeft = Math.max(mostPasses * bytes.length, leastWorkLimit);
  for (let offset = 0, expected = true; offset < bytes.length;) {
    const candidate = candidateAt(bytes, offset, expected);
    if (!candidate) {
      [offset, expected] = [nextSync(bytes, offset + 1), false];
      continue;
    }
    const module = examine(candidate, bytes, offset);
    if (module.extent !== 'whole') workLeft -= candidate.bytes.length;
    if (workLeft < 0) throw new FaultError(`${place}: too many damaged module headers overlap`);
    modules.push(module);
    offset += module.bytes.length;
    expected = true;
  }
  return modules;
}

/** Whether `bytes` is all $00 or all $FF. */
export function isPadding(bytes: Uint8Array): boolean {
  return paddingEnd(bytes, 0) === bytes.length;
}

function paddingEnd(bytes: Uint8Array, start: number): number {
  const filler = bytes[start];
  let end = start;
  if (filler === 0 || filler === 0xff) while (bytes[end] === filler) end++;
  return end;
}

function generationsAt(bytes: Uint8Array, offset: number): Generation[] {
  const word = (bytes[offset] << 8) | bytes[offset + 1];
  return generations.filter((generation) => syncAsStored(generation) === word);
}

function nextSync(bytes: Uint8Array, start: number, end = bytes.length): number {
  const last = Math.min(end, bytes.length - 1);
  for (let at = start; at < last; at++) {
    if (isSync[(bytes[at] << 8) | bytes[at + 1]] === 1) return at;
  }
  return end;
}

/**
 * Weighs the evidence for a header. Less is asked where a module is `expected`: at the start,
 * or straight after another. The candidate's bytes run to the end of the input.
 */
function candidateAt(bytes: Uint8Array, offset: number, expected: boolean): Candidate | undefined {
  const rest = bytes.subarray(offset);
  const synced = generationsAt(bytes, offset).map((generation) => readCandidate(rest, generation));
  const believed = synced.filter((candidate) => isBelievable(candidate, expected));
  const best = believed.find(({ goodParity }) => goodParity) ?? believed.at(0);
  return best ?? (expected && synced.length === 0 ? withDamagedSync(rest) : undefined);
}

function readCandidate(rest: Uint8Array, generation: Generation): Candidate {
  const hasHeader = rest.length >= generation.headerSize;
  const readable = hasHeader ? rest : new Uint8Array(generation.headerSize);
  if (!hasHeader) readable.set(rest);
  const header = generation.read(readable);
  return {
    name:
      header.nameOffset < generation.headerSize ? '' : generation.readName(rest, header.nameOffset),
    generation,
    header,
    bytes: rest,
    goodParity: hasHeader && header.parity === generation.computeParity(rest),
  };
}

function hasPlainName({ name }: Candidate): boolean {
  return name.length <= longestName && /^[\w.$-]+$/.test(name);
}

function hasSoundSize({ generation, header }: Candidate): boolean {
  return header.size >= generation.headerSize + crcSize && header.nameOffset < header.size;
}

function isBelievable(candidate: Candidate, expected: boolean): boolean {
  const { generation, header, goodParity, bytes } = candidate;
  const [typical, named] = [generation.isTypical(header), hasPlainName(candidate)];
  // One byte of parity, a short size and a short name are all easily met by chance.
  if (generation.name === '6809' && !expected) {
    const fits = goodParity && hasSoundSize(candidate) && header.size <= bytes.length;
    return fits && ((typical && named) || hasGoodCrc(bytes.subarray(0, header.size)));
  }
  if (goodParity && hasSoundSize(candidate)) return true;
  if (!expected) return typical && named && hasSoundSize(candidate);
  return (
    named || (typical && (bytes.length < generation.headerSize || header.size <= bytes.length))
  );
}

/** A header whose parity holds once its sync word is put back. */
function withDamagedSync(rest: Uint8Array): Candidate | undefined {
  for (const generation of generations) {
    const sync = syncAsStored(generation);
    if (rest[0] !== sync >> 8 && rest[1] !== (sync & 0xff)) continue;
    const candidate = readCandidate(rest, generation);
    if (!hasSoundSize(candidate) || candidate.header.size > rest.length) continue;
    if (hasGoodCrcWith(candidate, { sync: generation.sync })) return candidate;
  }
  return undefined;
}

function examine(candidate: Candidate, input: Uint8Array, offset: number): Module {
  const { header, generation, bytes: rest } = candidate;
  const fits = hasSoundSize(candidate) && header.size <= rest.length;
  const bytes = rest.subarray(0, header.size);
  const goodCrc = fits && hasGoodCrc(bytes);
  if (goodCrc || (fits && isSizeTrusted(candidate))) {
    return { ...candidate, offset, bytes, goodCrc, extent: 'whole' };
  }
  const isCut = candidate.goodParity || rest.length < generation.headerSize;
  const end = nextHeader(input, offset + generation.headerSize, input.length);
  const extent = isCut ? 'cut off' : 'unknown';
  return { ...candidate, offset, bytes: input.subarray(offset, end), goodCrc, extent };
}

/** For a module of bad CRC: whether it really ends where its header says. */
function isSizeTrusted(candidate: Candidate): boolean {
  const { header, generation, goodParity, bytes } = candidate;
  if (!goodParity) {
    if (hasGoodCrcWith(candidate, { parity: generation.computeParity(bytes) })) return true;
    if (hasOtherSize(candidate)) return false;
  }
  // A module may carry others as data; but if it is cut short, the next lies within its size too.
  if (isBoundary(bytes, header.size)) return !endsInAnother(candidate);
  const holdsAnother = nextHeader(bytes, generation.headerSize, header.size) < header.size;
  return !holdsAnother && (goodParity || isBoundary(bytes, paddingEnd(bytes, header.size)));
}

function isBoundary(bytes: Uint8Array, at: number): boolean {
  return at === bytes.length || generationsAt(bytes, at).length > 0;
}

/** A header inside a network descriptor claims the rest of it, but the CRC there is not its own. */
function endsInAnother({ header, generation, bytes }: Candidate): boolean {
  let [start, end] = [0, generation.headerSize];
  while (end < header.size) {
    start = nextHeader(bytes, end, header.size);
    if (start === header.size) return false;
    end = start + (candidateAt(bytes, start, false)?.header.size || 1);
  }
  return end > header.size || hasGoodCrc(bytes.subarray(start, end));
}

/** Whether the parity and the CRC both hold with one byte or word of the size field changed. */
function hasOtherSize(candidate: Candidate): boolean {
  const { header, generation, bytes } = candidate;
  const difference = header.parity ^ generation.computeParity(bytes);
  return [0, 8, 16]
    .map((shift) => (header.size ^ (difference << shift)) >>> 0)
    .some((size) => size < header.size && hasGoodCrcWith(candidate, { size }));
}

function hasGoodCrcWith(candidate: Candidate, changes: Partial<CommonHeader>): boolean {
  const { generation, header, bytes } = candidate;
  const changed = Uint8Array.from(bytes.subarray(0, generation.headerSize));
  generation.write(changed, changes);
  const body = bytes.subarray(changed.length, changes.size ?? header.size);
  return updateCrc(updateCrc(crcPreset, changed), body) === crcResidue;
}

/** The offset of the next believable header of good parity, or else `end`. */
function nextHeader(bytes: Uint8Array, start: number, end: number): number {
  let at = nextSync(bytes, start, end);
  while (at < end && !candidateAt(bytes, at, false)?.goodParity) at = nextSync(bytes, at + 1, end);
  return at;
}
