// Runs the public single-step vectors (SingleStepTests/m68000).
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { vectors } from '../../src/cpu/vectors.js';

const registerNames = [...'01234567']
  .map((n) => `d${n}`)
  .concat([...'0123456'].map((n) => `a${n}`));

export function vectorFiles(folder) {
  return readdirSync(folder).filter((name) => name.endsWith('.json.gz'));
}

export function readCases(folder, file) {
  return JSON.parse(gunzipSync(readFileSync(join(folder, file))).toString());
}

export function load(cpu, state) {
  cpu.sr = state.sr;
  registerNames.forEach((name, index) => (cpu.registers[index] = state[name]));
  Object.assign(cpu, { usp: state.usp, ssp: state.ssp, pc: state.pc, stopped: false });
  for (const [address, word] of state.ram) cpu.memory.write16(address, word);
}

/** Runs one instruction. A case ends before the trace exception that may follow. */
export function step(cpu) {
  const taken = [];
  cpu.onException = (exception) => {
    if (exception.vector === vectors.trace) return true;
    taken.push({ ...exception, ssp: cpu.ssp });
    return false;
  };
  cpu.run(1);
  return taken;
}

/** How registers and memory differ from the state wanted. */
export function differences(cpu, wanted, pc = cpu.pc) {
  const found = { usp: cpu.usp, ssp: cpu.ssp, sr: cpu.sr, pc };
  registerNames.forEach((name, index) => (found[name] = cpu.registers[index]));
  const pairs = Object.keys(found).map((name) => [name, found[name], wanted[name]]);
  for (const [address, word] of wanted.ram) pairs.push([address, cpu.memory.read16(address), word]);
  return pairs
    .filter(([, got, want]) => got !== want)
    .map(([name, got, want]) => `${name}: ${got.toString(16)}, not ${want.toString(16)}`);
}

const faultFrameLength = 14;

/** How the address error that was taken differs from the real chip's. */
export function faultDifferences(cpu, wanted, taken) {
  const words = new Map(wanted.ram);
  const wordAt = (offset) => words.get((wanted.ssp + offset) & 0xffffff);
  const last = taken.at(-1);
  return [
    ['vector', last?.vector, vectors.addressError],
    ['handler', cpu.pc, wanted.pc],
    ['fault address', cpu.memory.read32(cpu.ssp + 2), wordAt(2) * 0x10000 + wordAt(4)],
    ['frame size', last?.ssp - cpu.ssp, faultFrameLength],
  ]
    .filter(([, got, want]) => got !== want)
    .map(([name, got, want]) => `${name}: ${got?.toString(16)}, not ${want.toString(16)}`);
}

export function wipe(cpu, { initial, final }) {
  for (const [address] of [...initial.ram, ...final.ram]) cpu.memory.write16(address, 0);
  cpu.memory.fill(cpu.ssp & 0xffffff, Math.min(faultFrameLength, 0x1000000 - (cpu.ssp & 0xffffff)));
}
