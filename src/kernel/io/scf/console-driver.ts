import type { ConsoleDevice } from '../../../machine/console.js';
import { signals } from '../../../os9/constants.js';
import { statusCodes } from '../../../os9/status-codes.js';
import { fail, type Call, type Task } from '../../call.js';
import type { Kernel } from '../../kernel.js';
import type { Driver } from '../driver.js';
import type { PathDescriptor } from '../path-descriptor.js';
import type { Port } from '../port.js';
import { ReadySignal } from '../ready-signal.js';
import { WaitQueue } from '../wait-queue.js';

/** The machine's console as an SCF driver. Every port of the virtual driver leads to it. */
export class ConsoleDriver implements Driver {
  private readonly console: ConsoleDevice;
  private readonly readers: WaitQueue;
  private readonly readySignal = new ReadySignal();
  /** The port that was used last, whose special characters count. */
  private port?: Port;

  constructor(private readonly kernel: Kernel) {
    this.console = kernel.machine.console;
    this.readers = new WaitQueue(kernel);
    this.console.onInput((byte) => this.receive(byte));
  }

  get isUnattended(): boolean {
    return !this.console.pagePauses;
  }

  *terminate(): Task {
    this.port = undefined;
  }

  *read(call: Call, path: PathDescriptor): Task<number> {
    this.port = path.device.port;
    if (this.readySignal.armed) fail('E$NotRdy');
    let byte = this.console.read();
    try {
      for (; byte === undefined; byte = this.console.read()) yield* this.readers.wait(call);
      return byte;
    } finally {
      this.console.stopAsking();
    }
  }

  *write({ registers }: Call, path: PathDescriptor, bytes: Uint8Array, echo: boolean): Task {
    this.port = path.device.port;
    if (echo) this.console.echo(bytes);
    else this.console.write(bytes, registers.d[1]);
  }

  *getStatus({ registers }: Call, _path: PathDescriptor, code: number): Task {
    if (code === statusCodes.SS_Ready) registers.d[1] = this.console.poll() || fail('E$NotRdy');
    else if (code === statusCodes.SS_EOF) registers.d[1] = 0;
    else fail('E$UnkSvc');
  }

  *setStatus(call: Call, path: PathDescriptor, code: number): Task {
    this.port = path.device.port;
    if (code === statusCodes.SS_SSig) {
      this.readySignal.arm(call, path, this.console.unread > 0);
      if (this.readySignal.armed) this.console.awaitInput();
    } else if (code === statusCodes.SS_Relea) {
      this.readySignal.release(call, path);
      if (!this.readySignal.armed && this.readers.length === 0) this.console.stopAsking();
    } else fail('E$UnkSvc');
  }

  /** What a serial driver's receive interrupt does. */
  private receive(byte: number): void {
    if (this.port && byte !== 0) this.actOnSpecialCharacter(this.port, byte);
    this.readySignal.send();
    this.readers.wakeAll();
  }

  private actOnSpecialCharacter({ variables }: Port, byte: number): void {
    const process = this.kernel.processes.find(variables.word('V_LPRC'));
    const signal = (code: number) => process && this.kernel.sendSignal(process, code);
    if (byte === variables.byte('V_PCHR')) variables.setBytes({ V_PAUS: byte });
    else if (byte === variables.byte('V_INTR')) signal(signals.S$Intrpt);
    else if (byte === variables.byte('V_QUIT')) signal(signals.S$Abort);
  }
}
