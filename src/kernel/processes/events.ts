import { sameName } from '../../os9/text.js';
import { fail, type Task } from '../call.js';
import type { Process } from '../process.js';
import type { Scheduler } from './scheduler.js';

const mostEvents = 1024;

interface Waiter {
  process: Process;
  low: number;
  high: number;
  /** The value that released it. */
  value?: number;
}

export interface EventSettings {
  name: string;
  value: number;
  waitIncrement: number;
  signalIncrement: number;
}

export interface Os9Event extends EventSettings {
  /** A serial number in the upper word, its place in the table in the lower. */
  id: number;
  links: number;
  waiters: Waiter[];
}

/** A sum that stops at the limits of a signed long. */
export function saturatedSum(value: number, increment: number): number {
  return Math.max(-0x80000000, Math.min(0x7fffffff, value + increment));
}

export class EventTable {
  private readonly slots: (Os9Event | undefined)[] = [];
  private lastSerial = 0;

  constructor(private readonly scheduler: Scheduler) {}

  create(settings: EventSettings): Os9Event {
    if (this.named(settings.name)) fail('E$EvBusy');
    let slot = 0;
    while (this.slots[slot]) slot++;
    if (slot === mostEvents) fail('E$MemFul');
    this.lastSerial = (this.lastSerial % 0xffff) + 1;
    const id = this.lastSerial * 0x10000 + slot;
    return (this.slots[slot] = { ...settings, id, links: 1, waiters: [] });
  }

  delete(event: Os9Event): void {
    if (event.links > 0) fail('E$EvBusy');
    this.slots[this.slots.indexOf(event)] = undefined;
  }

  named(name: string): Os9Event | undefined {
    return this.slots.find((event) => event && sameName(event.name, name));
  }

  withId(id: number): Os9Event {
    const event = this.slots[id & 0xffff];
    return event?.id === id ? event : fail('E$EvntID');
  }

  /** The first event at or after a place in the table. */
  from(slot: number): Os9Event {
    return this.slots.slice(slot).find((event) => event) ?? fail('E$EvntID');
  }

  /** Gives the value that ended the wait; after a signal, one that is out of range. */
  *wait(event: Os9Event, process: Process, low: number, high: number): Task<number> {
    const waiter: Waiter = { process, low, high };
    if (this.admit(event, waiter) || process.signalled) return waiter.value ?? event.value;
    event.waiters.push(waiter);
    try {
      yield* this.scheduler.sleep(process, 0, 'event');
    } finally {
      event.waiters.splice(event.waiters.indexOf(waiter), 1);
    }
    return waiter.value ?? event.value;
  }

  /** Sets the value, and releases the first waiter, or all, for which it is in range. */
  signal(event: Os9Event, value: number, all: boolean): void {
    event.value = value;
    for (const waiter of event.waiters) {
      if (waiter.process.waitingFor !== 'event' || !this.admit(event, waiter)) continue;
      this.scheduler.wake(waiter.process);
      if (!all) return;
    }
  }

  private admit(event: Os9Event, waiter: Waiter): boolean {
    if (event.value < waiter.low || event.value > waiter.high) return false;
    waiter.value = event.value;
    event.value = saturatedSum(event.value, event.waitIncrement);
    return true;
  }
}
