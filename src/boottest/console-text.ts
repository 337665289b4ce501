import { isUtf8 } from 'node:buffer';
import { carriageReturn, lineFeed } from '../os9/text.js';

const nul = 0x00;
const firstNonAscii = 0x80;

/**
 * Turns console bytes into text as they come. CR, LF and CR LF all become "\n", and padding
 * NULs go. Well-formed UTF-8 is read as such, and any other byte as Latin-1.
 */
export class ConsoleDecoder {
  private afterReturn = false;
  private sequence: number[] = [];

  decode(bytes: Uint8Array): string {
    let text = '';
    for (const byte of bytes) {
      if (this.sequence.length > 0 && !isContinuation(byte)) text += this.flush();
      if (byte >= firstNonAscii) text += this.extend(byte);
      else if (byte === carriageReturn) text += '\n';
      else if (byte !== nul && !(byte === lineFeed && this.afterReturn)) {
        text += String.fromCharCode(byte);
      }
      if (byte !== nul) this.afterReturn = byte === carriageReturn;
    }
    return text;
  }

  /** What was held back in case it began a UTF-8 sequence. */
  flush(): string {
    const held = Buffer.from(this.sequence.splice(0));
    return held.toString(isUtf8(held) ? 'utf8' : 'latin1');
  }

  private extend(byte: number): string {
    this.sequence.push(byte);
    const leadingOnes = Math.clz32(~(this.sequence[0] << 24));
    return this.sequence.length >= Math.min(leadingOnes, 4) ? this.flush() : '';
  }
}

function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === firstNonAscii;
}
