import { characters } from '../../../module/definitions/io.js';
import { carriageReturn, space } from '../../../os9/text.js';
import { fail, type Task } from '../../call.js';
import type { Terminal } from './terminal.js';

/** With its end-of-record character. */
export const longestLine = 256;

/** One I$ReadLn: collects keys until the end of the record, and acts on the editing characters. */
export class LineEditor {
  private length = 0;

  constructor(
    private readonly terminal: Terminal,
    /** The path's own, so that it still holds the last line. */
    private readonly buffer: Uint8Array,
    private readonly limit: number,
  ) {}

  *read(): Task<Uint8Array> {
    const { terminal } = this;
    const { endOfRecordChar } = terminal.options;
    for (;;) {
      const key = terminal.inCase(yield* terminal.readKey());
      if (key !== 0 && key === endOfRecordChar) break;
      yield* (key === 0 ? undefined : this.editingAction(key)) ?? this.insert(key);
    }
    this.buffer[this.length++] = endOfRecordChar;
    yield* this.echoCharacter(endOfRecordChar);
    return this.buffer.subarray(0, this.length);
  }

  private editingAction(key: number): Task | undefined {
    const { options } = this.terminal;
    switch (key) {
      case options.backspaceChar:
        return this.backspace();
      case options.deleteLineChar:
      case options.interruptChar:
      case options.quitChar:
        return this.deleteLine();
      case options.endOfFileChar:
        return this.length === 0 ? fail('E$EOF') : undefined;
      case options.reprintChar:
        return this.reprint();
      case options.duplicateChar:
        return this.repeatLastLine();
      case options.pauseChar:
        this.terminal.startPage();
        return this.echo([]);
      default:
        return undefined;
    }
  }

  private *insert(character: number): Task {
    if (this.length + 1 >= this.limit) {
      return yield* this.terminal.send(Uint8Array.of(this.terminal.options.overflowChar), true);
    }
    this.buffer[this.length++] = character;
    yield* this.echoCharacter(character);
  }

  private *backspace(): Task {
    if (this.length === 0) return;
    this.length--;
    const { destructiveBackspace, backspaceEchoChar: back } = this.terminal.options;
    yield* this.echo(destructiveBackspace ? [back, space, back] : [back]);
  }

  private *deleteLine(): Task {
    if (this.length > 0 && this.terminal.options.deleteByNewLine) {
      this.length = 0;
      yield* this.echo([carriageReturn]);
    }
    while (this.length > 0) yield* this.backspace();
  }

  private *reprint(): Task {
    this.buffer[this.length] = this.terminal.options.endOfRecordChar;
    const typed = this.buffer.subarray(0, this.length).map(visible);
    yield* this.terminal.print([carriageReturn, ...typed], true);
  }

  private *repeatLastLine(): Task {
    const { endOfRecordChar } = this.terminal.options;
    while (this.length + 1 < this.limit && this.buffer[this.length] !== endOfRecordChar) {
      yield* this.insert(this.buffer[this.length]);
    }
  }

  private echoCharacter(character: number): Task {
    return this.echo([visible(character)]);
  }

  private *echo(text: number[]): Task {
    if (this.terminal.options.echo) yield* this.terminal.print(text, true);
  }
}

/** Control characters are echoed as periods. */
function visible(character: number): number {
  return character < space && character !== carriageReturn ? characters.C$Perd : character;
}
