import { describe, expect, it } from 'vitest';
import { Cpu } from '../../src/cpu/cpu.js';
import { decodeAt } from '../../src/cpu/table/decode.js';
import { randomInstruction, randomSource, randomValue } from './random-code.js';

const ramSize = 0x8000;
const codeStart = 0x400;
const trapHandler = 0x380;
const rounds = Number(process.env.OS9KIT_FUZZ_ROUNDS ?? 60);

const words = (...values) => Buffer.from(values.flatMap((value) => [value >> 8, value]));

const staysInLine = ({ mnemonic, operands }) =>
  !/^(j..|rt.|stop|lpstop)$/.test(mnemonic) && operands.every(({ kind }) => kind !== 'target');

/** Random instructions among traps, and branches, loops, calls and returns that lead to one another. */
function randomProgram(random, model) {
  const word = () => (random(4) ? random(0x100) & ~1 : random(0x10000));
  const pieces = [];
  const jumps = [];
  let length = 0;
  const add = (bytes) => (pieces.push({ at: length, bytes }), (length += bytes.length));
  const jump = (opcode, to) => (jumps.push({ at: length, to }), add(words(opcode, 0)));
  for (let count = 4 + random(30); count > 0; count--) {
    const kind = random(20);
    if (kind < 4) jump(0x6000 | (random(16) << 8));
    else if (kind === 4) jump(0x50c8 | (random(16) << 8) | random(8));
    else if (kind === 5) jump(0x6100);
    else if (kind === 6) add(words(0x4e75));
    else if (kind === 8) add(words(0x4e40 | random(4)));
    else if (kind === 7) {
      const [size, counter] = [1 + random(3), random(8)];
      const source = random(2) ? 0x18 | random(8) : random(8);
      add(words(0x7000 | (counter << 9) | random(0x80)));
      add(
        words(
          random(4)
            ? (size << 12) | (random(8) << 9) | 0xc0 | source
            : 0x4218 | ((size - 1) << 6) | random(8),
        ),
      );
      jump(0x51c8 | counter, pieces.length - 1);
    } else add(randomInstruction(random, model, word, staysInLine));
  }
  jump(0x6000, 0);
  const code = Buffer.concat(pieces.map(({ bytes }) => bytes));
  for (const { at, to = random(pieces.length) } of jumps)
    code.writeInt16BE(pieces[to].at - at - 2, at + 2);
  return code;
}

/** All that can be seen of a run: each exception with its time and state, and the end. */
function observe(cpu, seed) {
  const random = randomSource(seed);
  const code = randomProgram(random, cpu.model);
  const data = Uint8Array.from({ length: 509 }, () => (random(2) ? random(256) : 0));
  for (let at = 0; at + data.length <= ramSize; at += data.length) cpu.memory.writeBytes(at, data);
  cpu.memory.writeBytes(codeStart, code);
  const inHandler = randomInstruction(random, cpu.model, () => 2 * random(4), staysInLine);
  cpu.memory.writeBytes(trapHandler, Buffer.concat([inHandler, words(0x4e73)]));
  for (let trap = 0; trap < 4; trap++) cpu.memory.write32(4 * (32 + trap), trapHandler);
  cpu.quietTraps = random(16);
  // Mostly even and in RAM; now and then in the code itself, odd, or at the end of RAM.
  const pointers = [
    () => codeStart + 2 * random(60),
    () => random(ramSize),
    () => ramSize - 2 * random(40),
  ];
  const pointer = () => (pointers[random(24)] ?? (() => 0x1000 + 2 * random(0x3000)))();
  cpu.sr = random(0x800) | (random(2) ? 0x2000 : 0) | (random(8) ? 0 : 0x1000);
  [cpu.usp, cpu.ssp, cpu.msp] = [pointer(), pointer(), pointer()];
  cpu.d.set(cpu.d.map(() => randomValue(random)));
  cpu.a.set(cpu.a.map(pointer));
  cpu.pc = codeStart;

  const log = [];
  const note = (what) =>
    log.push([what, cpu.instructions, cpu.pc, cpu.sr, cpu.usp, cpu.ssp, ...cpu.registers].join());
  cpu.onException = ({ vector, instructionAddress, fault, level }) => {
    note(`${vector} ${instructionAddress} ${fault?.address}`);
    if (level) return true;
    const next = decodeAt(cpu.model, cpu.memory.bytes, instructionAddress)?.next;
    cpu.pc = next > codeStart && next < codeStart + code.length ? next & ~1 : codeStart;
    cpu.sr &= 0x27ff;
    if (fault) cpu.a.set(cpu.a.map(pointer));
    return true;
  };
  for (let slice = 0; slice < 6; slice++) {
    note(cpu.run(1 + random(500)));
    cpu.stopped = false;
    if (random(2)) cpu.raiseInterrupt(1 + random(7));
  }
  return { log, memory: Buffer.from(cpu.memory.bytes).toString('base64') };
}

describe.each(['68000', '68020', '68040', 'cpu32'])('random programs on the %s', (model) => {
  it('give the same state, exceptions and virtual time on both tiers', () => {
    const interpreter = new Cpu({ model, ramSize, translate: false });
    const translator = new Cpu({ model, ramSize });
    let programsTranslated = 0;
    for (let seed = 0; seed < rounds; seed++) {
      translator.translator.tune({
        headStart: 50,
        hot: 3 + (seed % 4),
        ripe: 1 + (seed % 3),
        scorching: 20,
        shortRegion: seed % 7,
        mostRegions: 20 + seed,
        warm: seed % 2,
        longestRegion: 8 + (seed % 50),
      });
      const [wanted, got] = [observe(interpreter, seed), observe(translator, seed)];
      expect(got.log, `seed ${seed}`).toEqual(wanted.log);
      expect(got.memory === wanted.memory, `memory with seed ${seed}`).toBe(true);
      if (translator.translator.regions.current.size > 0) programsTranslated++;
    }
    expect(programsTranslated).toBeGreaterThan(rounds * 0.8);
  });
});
