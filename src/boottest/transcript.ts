import type { Machine } from '../machine/machine.js';
import { carriageReturn } from '../os9/text.js';
import { ConsoleDecoder } from './console-text.js';

/** A pattern may match this far back from the newest output; the bound keeps a run linear. */
const patternReach = 1 << 14;

/** Text that grows at its end, and whose end is cheap to look at. */
export class GrowingText {
  length = 0;
  private readonly settled: string[] = [];
  private recent = '';

  append(text: string): void {
    this.recent += text;
    this.length += text.length;
    if (this.recent.length < 4 * patternReach) return;
    this.settled.push(this.recent.slice(0, -2 * patternReach));
    this.recent = this.recent.slice(-2 * patternReach);
  }

  from(start: number): string {
    let text = this.recent;
    for (let index = this.settled.length - 1; this.length - text.length > start; index--) {
      text = this.settled[index] + text;
    }
    return text.slice(start - (this.length - text.length));
  }
}

/** Looks for text or a pattern in what is appended after `start`. */
export class Search {
  private searched: number;

  constructor(
    private readonly text: GrowingText,
    private readonly wanted: string | RegExp,
    private readonly start: number,
    /** Whether `start` lies in running text, and so is the start of a line only after a line end. */
    private readonly continues = false,
  ) {
    this.searched = start - 1;
  }

  /**
   * Where the first match ends, once there is one. A pattern that ends in mid-line where the text
   * does must wait for `isComplete`: /^12$/ must not match the start of "123".
   */
  find(isComplete: boolean): number | undefined {
    const { text, wanted, searched } = this;
    if (searched === text.length) return undefined;
    const reach = typeof wanted === 'string' ? wanted.length : patternReach;
    const isText = typeof wanted === 'string';
    const lookBehind = this.continues && !isText ? 1 : 0;
    const from = Math.max(this.start - lookBehind, searched - reach);
    const window = text.from(from);
    const end = isText
      ? textEnd(window, wanted.replace(/\r\n?/g, '\n'))
      : patternEnd(window, wanted, from !== this.start || this.continues);
    if (end === undefined) this.searched = text.length;
    const mayGrow = !isText && !isComplete && end === window.length && !window.endsWith('\n');
    return end === undefined || mayGrow ? undefined : from + end;
  }
}

function textEnd(text: string, wanted: string): number | undefined {
  const index = text.indexOf(wanted);
  return index < 0 ? undefined : index + wanted.length;
}

/** Where the text was cut out of a longer one, its first character is no start of a line. */
function patternEnd(text: string, pattern: RegExp, isCut: boolean): number | undefined {
  const search = new RegExp(pattern, `${pattern.flags.replace(/[gy]/g, '')}g`);
  search.lastIndex = isCut ? 1 : 0;
  return search.test(text) ? search.lastIndex : undefined;
}

/** What the console has shown. */
export class Transcript {
  /** As a person would see it. */
  readonly shown = new GrowingText();
  /** Without the echo of what was typed: all that expectations look at. */
  readonly output = new GrowingText();
  /** As `output`, but a typed line still ends the prompt's line, so that ^ matches the answer. */
  readonly lines = new GrowingText();
  lastOutputSeconds = 0;
  private readonly shownDecoder = new ConsoleDecoder();
  private readonly outputDecoder = new ConsoleDecoder();

  constructor({ console, clock }: Machine) {
    console.onOutput((bytes, echo) => {
      this.lastOutputSeconds = clock.seconds;
      this.shown.append(this.shownDecoder.decode(bytes));
      if (!echo) this.addOutput(this.outputDecoder.decode(bytes));
      else if (bytes.includes(carriageReturn)) this.lines.append('\n');
    });
  }

  /** For when the guest has fallen silent. */
  flush(): void {
    this.shown.append(this.shownDecoder.flush());
    this.addOutput(this.outputDecoder.flush());
  }

  private addOutput(text: string): void {
    this.output.append(text);
    this.lines.append(text);
  }
}
