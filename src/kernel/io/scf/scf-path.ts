import { scfOptions } from '../../../os9/device-options.js';
import { statusCodes } from '../../../os9/status-codes.js';
import { carriageReturn } from '../../../os9/text.js';
import { attempt, fail, type Call, type Task } from '../../call.js';
import type { Device, DeviceTable } from '../device-table.js';
import { ifKnown, type Driver } from '../driver.js';
import { firstLine, type OpenPath, type Unit } from '../file-manager.js';
import type { PathDescriptor } from '../path-descriptor.js';
import { LineEditor, longestLine } from './line-editor.js';
import { Terminal } from './terminal.js';

/** A path to a character device. */
export class ScfPath implements OpenPath {
  private readonly driver: Driver;
  private readonly line = new Uint8Array(longestLine).fill(carriageReturn);

  constructor(
    readonly descriptor: PathDescriptor,
    /** The device that PD_D2P names, attached for this path. */
    private readonly screen: Device | undefined,
    private readonly devices: DeviceTable,
  ) {
    this.driver = descriptor.device.driver;
    descriptor.fields.setLongs({ PD_TBL: descriptor.device.address });
  }

  *open(call: Call): Task {
    const { port } = this.descriptor.device;
    port.variables.setLongs({ V_DEV2: this.screen?.port.address ?? 0 });
    this.publishOptions(new Terminal(call, this.descriptor, this.screen)).startPage();
    yield* ifKnown(this.driver.setStatus(call, this.descriptor, statusCodes.SS_Open));
  }

  *read(call: Call, count: number, unit: Unit): Task<Uint8Array> {
    if (count === 0) return new Uint8Array();
    return yield* this.transfer(call, (terminal) => {
      terminal.startPage();
      if (unit === 'bytes') return readRecord(terminal, count);
      return new LineEditor(terminal, this.line, Math.min(count, longestLine)).read();
    });
  }

  write(call: Call, bytes: Uint8Array, unit: Unit): Task<number> {
    return this.transfer(call, function* (terminal) {
      const end = terminal.options.endOfRecordChar;
      const text = unit === 'line' && end !== 0 ? firstLine(bytes, end) : bytes;
      yield* unit === 'line' ? terminal.print(text) : terminal.send(text);
      return text.length;
    });
  }

  getStatus(call: Call, code: number): Task {
    return this.driver.getStatus(call, this.descriptor, code);
  }

  setStatus(call: Call, code: number): Task {
    const telling = this.driver.setStatus(call, this.descriptor, code);
    if (code !== statusCodes.SS_Opt) return this.whenFree(call, telling);
    const wanted = call.memory.view(call.registers.a[0], scfOptions.size);
    this.descriptor.options.set(wanted);
    this.publishOptions(new Terminal(call, this.descriptor, this.screen));
    return this.whenFree(call, ifKnown(telling));
  }

  *leave(call: Call): Task {
    const { variables } = this.descriptor.device.port;
    if (variables.word('V_LPRC') === call.process.id) variables.setWords({ V_LPRC: 0 });
    yield* this.driver.setStatus(call, this.descriptor, statusCodes.SS_Relea);
  }

  *close(call: Call): Task {
    if (this.descriptor.users > 0) return;
    yield* attempt(this.driver.setStatus(call, this.descriptor, statusCodes.SS_Close));
    if (this.screen) yield* this.devices.detach(call, this.screen);
  }

  private whenFree<Result>(call: Call, work: Task<Result>): Task<Result> {
    const heldScreen = this.screen?.port.exclusively(call, work) ?? work;
    return this.descriptor.device.port.exclusively(call, heldScreen);
  }

  private transfer<Result>(call: Call, work: (terminal: Terminal) => Task<Result>): Task<Result> {
    return this.whenFree(call, this.asLastUser(call, work));
  }

  private *asLastUser<Result>(call: Call, work: (terminal: Terminal) => Task<Result>) {
    const { variables } = this.descriptor.device.port;
    if (variables.byte('V_Hangup')) fail('E$PthLost');
    variables.setWords({ V_LPRC: call.process.id });
    return yield* work(this.publishOptions(new Terminal(call, this.descriptor, this.screen)));
  }

  /** The driver's interrupt routine finds its special characters in the static storage. */
  private publishOptions(terminal: Terminal): Terminal {
    const { options } = terminal;
    this.descriptor.device.port.variables.setBytes({
      V_TYPE: options.parity,
      V_INTR: options.interruptChar,
      V_QUIT: options.quitChar,
      V_PCHR: options.pauseChar,
      V_XON: options.xonChar,
      V_XOFF: options.xoffChar,
    });
    return terminal;
  }
}

/** I$Read: no editing, but the end of a record ends it too. */
function* readRecord(terminal: Terminal, count: number): Task<Uint8Array> {
  const { echo, endOfFileChar, endOfRecordChar } = terminal.options;
  const record: number[] = [];
  while (record.length < count) {
    const key = yield* terminal.readKey();
    if (key !== 0 && key === endOfFileChar && record.length === 0) fail('E$EOF');
    record.push(key);
    if (echo) yield* terminal.send(Uint8Array.of(key), true);
    if (key !== 0 && key === endOfRecordChar) break;
  }
  return Uint8Array.from(record);
}
