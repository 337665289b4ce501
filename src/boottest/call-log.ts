import type { Memory } from '../cpu/memory.js';
import { CallStacks } from '../machine/call-stacks.js';
import { callNumbers } from '../os9/calls.js';
import { CallRecord } from './call-record.js';

const callsToKeep = 64;
const callsToShow = 8;

/** The latest system calls of either kernel and, if asked for, a trace of them all. */
export class CallLog {
  private calls: CallRecord[] = [];
  private readonly pending = new CallStacks<CallRecord>();
  /** The trace holds a call back, so that it takes one line if it ends before the next begins. */
  private untraced?: CallRecord;

  constructor(
    private readonly memory: Memory,
    private readonly trace?: (line: string) => void,
  ) {}

  get recent(): CallRecord[] {
    return this.calls.slice(-callsToKeep);
  }

  /** The innermost call that each process is in. */
  get blocked(): CallRecord[] {
    return this.pending.all();
  }

  lastLines(): string[] {
    return this.calls.slice(-callsToShow).map(String);
  }

  callStarted(processId: number, call: number, values: ArrayLike<number>, pc: number): CallRecord {
    const record = new CallRecord(processId, call, pc, values, this.memory);
    if (this.calls.push(record) > 2 * callsToKeep) this.calls = this.recent;
    this.flushTrace();
    this.untraced = record;
    this.pending.start(processId, record);
    return record;
  }

  callEnded(processId: number, values: ArrayLike<number>, error?: number): CallRecord | undefined {
    const record = this.pending.end(processId);
    if (!record) return undefined;
    record.end(values, error);
    if (record.number === callNumbers.F$Wait) this.pending.forget(Number(record.result('process')));
    if (this.untraced !== record) this.flushTrace();
    this.untraced = record;
    this.flushTrace();
    return record;
  }

  flushTrace(): void {
    if (this.untraced) this.trace?.(String(this.untraced));
    this.untraced = undefined;
  }
}
