import { fail, type Call } from '../call.js';

/** An SS_SSig request: one signal to one process, when there is something to read. */
export class ReadySignal {
  private request?: { call: Call; signal: number; path: object };

  get armed(): boolean {
    return this.request !== undefined;
  }

  /** Takes the signal from d2, and sends it at once if the data is `ready`. */
  arm(call: Call, path: object, ready: boolean): void {
    if (this.request) fail('E$NotRdy');
    this.request = { call, signal: call.registers.word(2), path };
    if (ready) this.send();
  }

  /** SS_Relea: only the process that asked can withdraw, and only on the same path. */
  release({ process }: Call, path: object): void {
    if (this.request?.call.process === process && this.request.path === path) {
      this.request = undefined;
    }
  }

  send(): void {
    const { request } = this;
    this.request = undefined;
    request?.call.kernel.sendSignal(request.call.process, request.signal);
  }
}
