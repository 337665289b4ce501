// A listing of a whole module: code found by following the flow, with labels, and text as text.
import {
  driverHeader,
  executableHeader,
  moduleHeader,
  moduleLanguages,
  moduleTypes,
  programHeader,
  trapHeader,
} from '../module/header.js';
import { Os9Error } from '../os9/error.js';
import { fromLatin1, hex } from '../os9/text.js';
import {
  dataWords,
  disassemble,
  relativeTarget,
  statement,
  type Disassembled,
} from './disassemble.js';
import type { CpuModel } from './models.js';
import { decodeAt } from './table/decode.js';

export interface ListedLine extends Disassembled {
  label?: string;
}

/** The part of some bytes to list, and what is known about it. */
export interface CodeArea {
  start: number;
  end: number;
  /** Names by address. */
  entries: Map<number, string>;
  data: Disassembled[];
}

const crcLength = 3;
const shortestText = 4;
const longestText = 40;
/** A listing takes some hundred times the code's size in memory. */
const mostBytes = 2 << 20;

const headers = {
  [moduleTypes.Prgrm]: programHeader,
  [moduleTypes.Sbrtn]: programHeader,
  [moduleTypes.TrapLib]: trapHeader,
  [moduleTypes.Systm]: executableHeader,
  [moduleTypes.FlMgr]: executableHeader,
  [moduleTypes.Drivr]: driverHeader,
};

/** The routines in the table at M$Exec. */
const routines: Record<number, string | undefined> = {
  [moduleTypes.Drivr]: 'Init Read Write GetStat SetStat Term',
  [moduleTypes.FlMgr]:
    'Create Open MakDir ChgDir Delete Seek Read Write ReadLn WriteLn GetStat SetStat Close',
};

/** Where a 68K module's code lies, unless it has none. */
export function codeOfModule(module: Uint8Array): CodeArea | undefined {
  const { type, language, nameOffset } = moduleHeader.read(module);
  const layout = type in headers ? headers[type as keyof typeof headers] : undefined;
  if (!layout || language !== moduleLanguages.Objct || module.length < layout.size) return;
  const header: Partial<ReturnType<typeof trapHeader.read>> = layout.read(module);
  const { entryOffset = 0, initialDataOffset = 0 } = header;
  const last = module.length - crcLength;
  const end = initialDataOffset > entryOffset ? Math.min(initialDataOffset, last) : last;
  const area: CodeArea = { start: layout.size, end, entries: new Map(), data: [] };
  const enter = (address: number | undefined, name: string) => {
    if (address && !area.entries.has(address)) area.entries.set(address, name);
  };

  const names = routines[type]?.split(' ');
  if (!names) enter(entryOffset, 'Entry');
  names?.forEach((name, index) => {
    const address = entryOffset + 2 * index;
    const offset = (module[address] << 8) | module[address + 1];
    // A driver counts from the module, a file manager from the table.
    enter(type === moduleTypes.Drivr ? offset : entryOffset + ((offset << 16) >> 16), name);
    area.data.push(dataWords(module, address, 2));
  });
  enter(header.exceptionOffset, 'Except');
  enter(header.initOffset, 'Init');
  enter(header.terminateOffset, 'Term');
  const name = textAt(module, nameOffset, end, 1);
  if (name) area.data.push(name);
  return area;
}

/** At least `shortest` printable characters that a NUL or CR ends, or a line's worth of them. */
function textAt(bytes: Uint8Array, address: number, end: number, shortest: number) {
  const sample = fromLatin1(bytes.subarray(address, Math.min(end, address + longestText)));
  const [whole, printable, ending] = /^([ !#-~]*)(\r?\n?\0?)/.exec(sample) ?? [''];
  if (printable.length < (ending ? shortest : longestText)) return undefined;
  const operands = [`"${printable}"`, ...[...ending].map((code) => code.charCodeAt(0))];
  return { address, length: whole.length, text: statement('dc.b', operands.join()) };
}

const endsFlow = ({ text }: Disassembled) =>
  /^(bra|jmp|rt[sedr]\b|dc\.|illegal|os9 +F\$(Exit|RTE)$)/.test(text);

class Lister {
  private readonly lines = new Map<number, Disassembled>();
  private readonly isTaken: Uint8Array;
  /** All that is referred to relative to the PC. */
  private readonly referred = new Set<number>();

  constructor(
    private readonly bytes: Uint8Array,
    private readonly area: CodeArea,
    private readonly model: CpuModel,
  ) {
    this.isTaken = new Uint8Array(bytes.length);
  }

  list(): ListedLine[] {
    const { data, entries, start, end } = this.area;
    for (const line of data) this.place(line);
    const leads = [...entries.keys()];
    for (let lead = leads.pop(); lead !== undefined; lead = leads.pop()) this.follow(lead, leads);
    const lines: Disassembled[] = [];
    for (let address = start; address < end; address += lines[lines.length - 1].length) {
      lines.push(this.lines.get(address) ?? this.guess(address, lines.at(-1)));
    }
    return lines.map((line) => this.labelled(line));
  }

  private place(line: Disassembled | undefined): Disassembled | undefined {
    if (!line || line.address < this.area.start) return undefined;
    const end = line.address + line.length;
    if (end > this.area.end || this.isTaken.subarray(line.address, end).includes(1)) return;
    this.isTaken.fill(1, line.address, end);
    this.lines.set(line.address, line);
    return line;
  }

  private placeInstruction(address: number, leads?: number[]): Disassembled | undefined {
    if (address & 1) return undefined;
    const line = this.place(disassemble(this.bytes, address, this.model));
    const instruction = line && decodeAt(this.model, this.bytes, address);
    for (const operand of instruction?.operands ?? []) {
      const target = relativeTarget(operand);
      if (target === undefined) continue;
      this.referred.add(target);
      const jumps = operand.kind === 'relative' && instruction?.mnemonic.startsWith('j');
      if (jumps || operand.kind === 'target') leads?.push(target);
    }
    return line;
  }

  private follow(address: number, leads: number[]): void {
    let line = this.placeInstruction(address, leads);
    while (line && !endsFlow(line)) line = this.placeInstruction(line.address + line.length, leads);
  }

  /** What no known path reaches is text if it can be, then code, then bytes. */
  private guess(address: number, before?: Disassembled): Disassembled {
    const { bytes, area } = this;
    const mayBeText = !before || endsFlow(before);
    const text = mayBeText ? this.place(textAt(bytes, address, area.end, shortestText)) : undefined;
    const isPadding = mayBeText && bytes[address] === 0 && bytes[address + 1] === 0;
    const line = text ?? (isPadding ? undefined : this.placeInstruction(address));
    const word = () => (address & 1 ? undefined : this.place(dataWords(bytes, address, 2)));
    const byte = { address, length: 1, text: statement('dc.b', `$${hex(bytes[address], 2)}`) };
    return line ?? word() ?? this.place(byte) ?? byte;
  }

  private labelAt(address: number): string | undefined {
    if (!this.lines.has(address)) return undefined;
    const name = this.area.entries.get(address);
    return name ?? (this.referred.has(address) ? `L${hex(address, 4)}` : undefined);
  }

  private labelled(line: Disassembled): ListedLine {
    const { address } = line;
    const relative = (target: number) =>
      `*${target < address ? '-' : '+'}$${hex(Math.abs(target - address))}`;
    const spell = (target: number) => this.labelAt(target) ?? relative(target);
    const { text } = line.text.startsWith('dc.')
      ? line
      : disassemble(this.bytes, address, this.model, spell);
    return { ...line, label: this.labelAt(address), text };
  }
}

/** Lines that cover the area, byte for byte. Without one, all of `bytes`, entered at the start. */
export function listCode(
  bytes: Uint8Array,
  model: CpuModel,
  area?: CodeArea,
  place = 'the code',
): ListedLine[] {
  if (bytes.length > mostBytes) {
    throw new Os9Error(
      `${place}: more than ${mostBytes >> 20} MiB; disassemble it in parts, with --raw`,
    );
  }
  const whole = { start: 0, end: bytes.length, entries: new Map([[0, 'Entry']]), data: [] };
  return new Lister(bytes, area ?? whole, model).list();
}
