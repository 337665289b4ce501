import { roundUp } from '../../os9/numbers.js';
import { readBytes } from '../device.js';
import { Layer } from '../layer.js';

/** Bytes swapped in pairs, as a PC reads a card that a big-endian IDE port wrote. */
export class Swapped extends Layer {
  override read(position: number, target: Uint8Array): void {
    const lead = position % 2;
    const words = readBytes(this.base, position - lead, roundUp(lead + target.length, 2));
    target.set(swapPairs(words).subarray(lead, lead + target.length));
  }

  override write(position: number, bytes: Uint8Array): void {
    const lead = position % 2;
    const words = new Uint8Array(roundUp(lead + bytes.length, 2));
    if (words.length > bytes.length) this.read(position - lead, words);
    words.set(bytes, lead);
    this.base.write(position - lead, swapPairs(words));
  }
}

function swapPairs(words: Uint8Array): Uint8Array {
  Buffer.from(words.buffer).swap16();
  return words;
}
