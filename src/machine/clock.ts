/** Virtual time is counted in instructions, so that every run repeats exactly. */
export const instructionsPerSecond = 10_000_000;
export const ticksPerSecond = 100;
export const instructionsPerTick = instructionsPerSecond / ticksPerSecond;

export interface Timer {
  cancel(): void;
}

interface TimedEvent {
  due: number;
  action: () => void;
}

/** The machine's time and date, and the events that wait for a time. */
export class VirtualClock {
  /** Time that was skipped because nothing could run. */
  idleTime = 0;
  /** Time that passed without the CPU executing. */
  private spent = 0;
  private dateAtZero: number;
  /** Soonest first; events of one time keep the order in which they were set. */
  private readonly events: TimedEvent[] = [];

  constructor(
    private readonly executed: () => number,
    date: Date,
    /** Told when an event is set ahead of all others, so that a running slice can end early. */
    private readonly onSooner: () => void = () => {},
  ) {
    this.dateAtZero = date.getTime();
  }

  /** Instruction times since power-on, idle time included. */
  get now(): number {
    return this.executed() + this.spent;
  }

  get seconds(): number {
    return this.now / instructionsPerSecond;
  }

  get date(): Date {
    return new Date(this.dateAtZero + Math.floor(this.seconds * 1000));
  }

  set date(date: Date) {
    this.dateAtZero = date.getTime() - Math.floor(this.seconds * 1000);
  }

  /** Infinity when no event is set. */
  get untilNextEvent(): number {
    return this.events.length === 0 ? Infinity : Math.max(this.events[0].due - this.now, 0);
  }

  /** False if there is none. */
  skipToNextEvent(): boolean {
    const wait = this.untilNextEvent;
    if (wait === Infinity) return false;
    this.idleTime += wait;
    this.spend(wait);
    return true;
  }

  /** Lets time pass for work that the host does for the guest. */
  spend(instructions: number): void {
    this.spent += instructions;
  }

  after(instructions: number, action: () => void): Timer {
    return this.at(this.now + instructions, action);
  }

  every(instructions: number, action: () => void): Timer {
    let due = this.now + instructions;
    const repeat = () => {
      timer = this.at((due += instructions), repeat);
      action();
    };
    let timer = this.at(due, repeat);
    return { cancel: () => timer.cancel() };
  }

  /** Runs the events whose time has come. */
  fireDue(): void {
    while (this.untilNextEvent === 0) this.events.shift()?.action();
  }

  private at(due: number, action: () => void): Timer {
    const event = { due, action };
    const place = this.events.findLastIndex((other) => other.due <= due) + 1;
    this.events.splice(place, 0, event);
    if (place === 0) this.onSooner();
    return {
      cancel: () => {
        const index = this.events.indexOf(event);
        if (index >= 0) this.events.splice(index, 1);
      },
    };
  }
}
