import { decodeAt } from '../../src/cpu/table/decode.js';

/** A seeded source of whole numbers below a limit (xorshift). */
export function randomSource(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (limit = 2 ** 32) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
}

const edgeValues = [
  0, 1, 2, 7, 8, 16, 31, 32, 33, 0x7f, 0x80, 0xff, 0x7fff, 0x8000, 0xffff, 0x7fffffff, 0x80000000,
  0xffffffff,
];

export function randomValue(random) {
  return random(2) ? edgeValues[random(edgeValues.length)] : random();
}

/** The bytes of some instruction of the model that `accepts` likes. `word` gives extension words. */
export function randomInstruction(random, model, word, accepts) {
  const bytes = Buffer.alloc(22);
  for (;;) {
    bytes.writeUInt16BE(random(0x10000));
    for (let offset = 2; offset < bytes.length; offset += 2) bytes.writeUInt16BE(word(), offset);
    const instruction = decodeAt(model, bytes, 0);
    if (instruction && accepts(instruction)) return bytes.subarray(0, instruction.next);
  }
}
