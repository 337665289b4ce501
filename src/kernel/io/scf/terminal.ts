import { scfOptions } from '../../../os9/device-options.js';
import type { RecordOf } from '../../../os9/layout.js';
import { carriageReturn, lineFeed, space } from '../../../os9/text.js';
import type { Call, Task } from '../../call.js';
import type { Device } from '../device-table.js';
import type { PathDescriptor } from '../path-descriptor.js';

type ScfOptions = RecordOf<typeof scfOptions>;

const [lowerA, lowerZ, caseBit] = [0x61, 0x7a, 0x20];

/** One request's use of a keyboard and a screen, under the options of its path. */
export class Terminal {
  readonly options: ScfOptions;

  constructor(
    private readonly call: Call,
    private readonly path: PathDescriptor,
    /** Without one, output is dropped. */
    private readonly screen: Device | undefined,
  ) {
    this.options = scfOptions.read(path.options);
  }

  readKey(): Task<number> {
    return this.path.device.driver.read(this.call, this.path);
  }

  inCase(character: number): number {
    const lower = character >= lowerA && character <= lowerZ;
    return lower && this.options.upperCase ? character - caseBit : character;
  }

  /** The bytes as they are. */
  *send(bytes: Uint8Array, echo = false): Task {
    if (this.screen && bytes.length > 0) {
      yield* this.screen.driver.write(this.call, this.path, bytes, echo);
    }
  }

  /** Text with upper case, tabs, line feeds, padding and page pauses applied. */
  *print(text: Iterable<number>, echo = false): Task {
    const { tabChar, tabSize } = this.options;
    const pending: number[] = [];
    let column = this.path.fields.word('PD_Col');
    for (const character of text) {
      if (character === carriageReturn) {
        yield* this.send(Uint8Array.from(pending.splice(0)), echo);
        yield* this.endLine(echo);
        column = 0;
      } else if (character === tabChar && tabChar !== 0) {
        do pending.push(space);
        while (++column % Math.max(tabSize, 1) !== 0);
      } else {
        pending.push(this.inCase(character));
        column++;
      }
    }
    this.path.fields.setWords({ PD_Col: column });
    yield* this.send(Uint8Array.from(pending), echo);
  }

  /** Input starts a new page, and answers a request to pause. */
  startPage(): void {
    this.screen?.port.variables.setBytes({ V_LINE: this.options.pageLength, V_PAUS: 0 });
  }

  private *endLine(echo: boolean): Task {
    if (!echo) yield* this.pauseIfDue();
    const { autoLineFeed, nullCount } = this.options;
    const lineEnd = autoLineFeed ? [carriageReturn, lineFeed] : [carriageReturn];
    const padded = new Uint8Array(lineEnd.length + nullCount);
    padded.set(lineEnd);
    yield* this.send(padded, echo);
  }

  private *pauseIfDue(): Task {
    if (!this.screen) return;
    const { variables } = this.screen.port;
    const [pauseRequest, linesLeft] = [variables.byte('V_PAUS'), variables.byte('V_LINE')];
    const paging = this.options.pagePause && !this.screen.driver.isUnattended;
    if (paging) variables.setBytes({ V_LINE: linesLeft - 1 });
    if (!pauseRequest && !(paging && linesLeft <= 1)) return;
    while ((yield* this.readKey()) === this.options.pauseChar);
    this.startPage();
  }
}
