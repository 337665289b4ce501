import { instructionsPerSecond } from '../../machine/clock.js';
import { largestRam } from '../../machine/hardware.js';
import { Machine } from '../../machine/machine.js';
import type { Stop } from '../../machine/observer.js';
import { currentTime } from '../../os9/dates.js';
import { errorName, errorTable } from '../../os9/error-codes.js';
import { Os9Error } from '../../os9/error.js';
import { defaultRunTimeout, type RunOptions } from './options.js';
import { ProgramSystem, type TerminalPaths } from './program-system.js';
import { describeFault, RunObserver } from './run-observer.js';
import { Workspace } from './workspace.js';

const defaultRam = 16 << 20;
const leastRam = 256 << 10;
const instructionsPerMillisecond = instructionsPerSecond / 1000;
/** The most virtual time between two looks at the input and the limits. */
const turnLength = instructionsPerSecond / 4;

/** One program on a machine of its own. Whoever drives it runs turns, and waits between them. */
export class ProgramRun {
  readonly machine: Machine;
  private readonly workspace: Workspace;
  private readonly observer: RunObserver;
  private readonly wallDeadline: number;
  private readonly system: ProgramSystem;
  /** Virtual time that passed in waiting for input. */
  private excused = 0;

  constructor(
    private readonly options: RunOptions,
    onTerminal: TerminalPaths = [false, false, false],
  ) {
    const machine = (this.machine = createMachine(options));
    machine.observer = this.observer = new RunObserver(machine, options);
    machine.onIdle = () => machine.stop({ kind: 'requested' });
    this.wallDeadline = Date.now() + 1000 * (options.wallTimeout ?? Infinity);
    this.workspace = new Workspace(options, () => machine.clock.date);
    try {
      this.system = new ProgramSystem(machine, this.workspace, options, onTerminal);
    } catch (error) {
      this.workspace.close();
      throw error;
    }
  }

  /** The real time for which nothing will happen unless input comes. */
  get idleMilliseconds(): number {
    const { cpu, clock } = this.machine;
    const idle = cpu.stopped ? Math.min(clock.untilNextEvent, turnLength) : 0;
    return idle / instructionsPerMillisecond;
  }

  /** Runs until all processes wait or the turn is over. Gives the status once the program ends. */
  turn(): number | undefined {
    const { machine } = this;
    this.checkLimits();
    const timer = machine.clock.after(turnLength, () => machine.stop({ kind: 'requested' }));
    const stop = machine.run();
    timer.cancel();
    this.workspace.writeBuffers();
    return stop.kind === 'requested' ? undefined : this.statusAfter(stop);
  }

  /** Between turns: waits for the input stream if the guest does, or else skips idle time. */
  pause(): void {
    const { input } = this.system.streams;
    if (input.isAwaited) {
      const milliseconds = this.idleMilliseconds;
      if (!input.receive(milliseconds)) this.excuse(milliseconds);
    } else if (this.machine.cpu.stopped && !this.machine.clock.skipToNextEvent()) {
      this.giveUp('waits for something that can never come: all its processes are asleep');
    }
  }

  /** Lets virtual time follow a real wait for input, which counts toward no limit. */
  excuse(milliseconds: number): void {
    const instructions = Math.round(milliseconds * instructionsPerMillisecond);
    this.machine.clock.spend(instructions);
    this.excused += instructions;
  }

  close(): void {
    try {
      this.system.io.paths.abandonAll();
    } finally {
      this.workspace.close();
    }
  }

  private checkLimits(): void {
    const { timeout = defaultRunTimeout, wallTimeout } = this.options;
    if (this.machine.clock.now - this.excused > timeout * instructionsPerSecond) {
      this.giveUp(`stopped after ${timeout} s of virtual time; --timeout sets the limit`);
    }
    if (Date.now() > this.wallDeadline) {
      this.giveUp(`stopped after ${wallTimeout} s of real time; --wall-timeout sets the limit`);
    }
  }

  private statusAfter(stop: Stop): number {
    if (stop.kind === 'crash')
      this.giveUp(`the system crashed: ${describeFault(this.machine, stop.fault)}`);
    if (stop.kind === 'panic') {
      const code = errorName(stop.error ?? 0);
      const cause = code ? `: ${errorTable[code][1]}` : '';
      throw new Os9Error(`${this.options.program}: ${stop.message}${cause}`, code);
    }
    const status = stop.kind === 'exit' ? stop.status : 0;
    if (status !== 0) this.noteMissingModules();
    return status;
  }

  private noteMissingModules(): void {
    for (const name of this.system.missing) {
      this.observer.note(`${name} was not found beside the program or in the CMDS of a disk`);
    }
  }

  private giveUp(cause: string): never {
    throw new Os9Error(`${this.options.program}: ${cause}`);
  }
}

function createMachine({ cpu = '68000', ram = defaultRam, translate }: RunOptions): Machine {
  if (ram < leastRam || ram > largestRam(cpu)) {
    throw new Os9Error(`--ram: give ${leastRam >> 10}k to ${largestRam(cpu) >> 20}M with a ${cpu}`);
  }
  return new Machine({ model: cpu, ramSize: ram - (ram % 1024), translate, date: currentTime() });
}
