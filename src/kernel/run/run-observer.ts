import { vectorName, vectors } from '../../cpu/vectors.js';
import type { Machine } from '../../machine/machine.js';
import { moduleAt } from '../../machine/module-at.js';
import type { Fault, Observer } from '../../machine/observer.js';
import { hex } from '../../os9/text.js';
import type { RunOptions } from './options.js';

const mostNotes = 20;

export function describeFault({ memory, cpu }: Machine, fault: Fault): string {
  const { vector, address, registers } = fault;
  const place = moduleAt(memory, registers.pc);
  const site = place ? `${place.module}+$${hex(place.offset)}` : `$${hex(registers.pc, 8)}`;
  const access = address === undefined ? '' : ` on address $${hex(address, 8)}`;
  const mayBeNewer = vector === vectors.illegalInstruction && cpu.model === '68000';
  const cure = mayBeNewer ? '; a program for a later CPU needs --cpu 68020' : '';
  return `${vectorName(vector)}${access} at ${site}${cure}`;
}

/** Turns what the kernel reports into notes, each said once. */
export class RunObserver implements Observer {
  private readonly said = new Set<string>();
  private readonly tracer;

  constructor(
    private readonly machine: Machine,
    private readonly options: RunOptions,
  ) {
    this.tracer = options.trace?.(machine);
  }

  stageReached(): void {}

  startupFailed(): void {}

  callStarted(processId: number, call: number, values: ArrayLike<number>, pc: number): void {
    this.tracer?.callStarted(processId, call, values, pc);
  }

  callEnded(processId: number, values: ArrayLike<number>, error?: number): void {
    this.tracer?.callEnded(processId, values, error);
  }

  processFaulted(processId: number, fault: Fault): void {
    this.note(`process ${processId} died: ${describeFault(this.machine, fault)}`);
  }

  unimplemented(what: string): void {
    this.note(`the built-in kernel does not implement ${what}`);
  }

  note(text: string): void {
    if (this.said.has(text) || this.said.size >= mostNotes) return;
    this.said.add(text);
    this.options.onNote?.(text);
  }
}
