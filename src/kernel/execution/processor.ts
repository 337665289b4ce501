import { statusBits } from '../../cpu/flags.js';
import { vectors, type CpuException } from '../../cpu/vectors.js';
import type { Task } from '../call.js';
import type { Kernel } from '../kernel.js';
import { Process } from '../process.js';
import { descriptorSize, publishForDriver } from '../processes/process-descriptor.js';
import { deliverSignal } from '../processes/signals.js';
import { Registers } from '../registers.js';
import { startCall } from './dispatch.js';
import { faultOf, takeException, takeSystemException } from './exceptions.js';
import { pollDevices } from './interrupts.js';
import { callTrapHandler, trapCount } from './trap-handlers.js';

/** Passes the CPU between guest code and the kernel, and from one process to the next. */
export class Processor {
  /** Whose registers the CPU holds. */
  private running?: Process;
  private runningSince = 0;
  private inKernel = false;
  private reviewDue = false;
  /** Interrupt service routines run as this one, ahead of every process. */
  private readonly interruptContext: Process;

  constructor(private readonly kernel: Kernel) {
    const { allocator, clock, machine, scheduler, systemProcess } = kernel;
    const descriptor = allocator.allocate(descriptorSize);
    this.interruptContext = new Process(systemProcess.id, descriptor, clock.moment());
    machine.cpu.onException = (exception) => this.takeException(exception);
    machine.onHostCall('H$Return', () => this.returnFromGuest());
    machine.onHostCall('H$Stub', () => this.refuseHostCall());
    machine.onHostCall('H$Kernel', () => this.refuseHostCall());
    scheduler.onChange = () => this.requestReview();
  }

  /** Runs the kernel's work until there is guest code to run, or nothing at all. */
  resume(): void {
    this.inKernel = true;
    let process = this.choose();
    while (process && this.advance(process)) process = this.choose();
    if (process) this.load(process);
    else this.idle();
    this.inKernel = false;
  }

  private choose(): Process | undefined {
    const interrupted = this.interruptContext.activations.length > 1;
    return interrupted ? this.interruptContext : this.kernel.scheduler.next();
  }

  /** Does a step of the kernel's work for a process. False when its guest code is next. */
  private advance(process: Process): boolean {
    const { top, activations } = process;
    const { task } = top;
    if (task) {
      if (task.next().done && top.task === task) top.task = undefined;
      return true;
    }
    if (activations.length > 1) return false;
    // A program that runs in system state has to look at P$Signal for itself.
    if (top.registers.systemState ? process.condemned : process.signalled) {
      deliverSignal(this.kernel, process);
      return true;
    }
    top.task = process.debugSession?.pauseIfDue();
    return top.task !== undefined;
  }

  private save(): Process | undefined {
    const { cpu } = this.kernel.machine;
    const process = this.running;
    this.inKernel = true;
    this.running = undefined;
    if (!process) return undefined;
    const { registers } = process.top;
    registers.values.set(cpu.registers);
    registers.sr = cpu.sr;
    registers.pc = cpu.pc;
    const elapsed = cpu.instructions - this.runningSince;
    process.usage[registers.systemState ? 'systemTime' : 'userTime'] += elapsed;
    return process;
  }

  private load(process: Process): void {
    const { cpu } = this.kernel.machine;
    const { registers } = process.top;
    cpu.sr = registers.sr;
    cpu.registers.set(registers.values);
    cpu.pc = registers.pc;
    cpu.stopped = false;
    if (registers.systemState) {
      cpu.usp = process.registers.a[7];
      publishForDriver(this.kernel, process);
    } else process.wakePending = false;
    this.running = process;
    this.runningSince = cpu.instructions;
  }

  private idle(): void {
    const { cpu } = this.kernel.machine;
    cpu.sr = statusBits.supervisor;
    cpu.stopped = true;
  }

  /** A timer or a device may wake a process at any time; the switch waits for a clean moment. */
  private requestReview(): void {
    if (this.inKernel || this.reviewDue) return;
    this.reviewDue = true;
    this.kernel.machine.clock.after(0, () => {
      this.reviewDue = false;
      this.save();
      this.resume();
    });
  }

  private takeException(exception: CpuException): boolean {
    // The CPU traces a TRAP after the kernel has served it, but the kernel has counted it by then.
    const justResumed = this.kernel.machine.cpu.instructions === this.runningSince;
    if (exception.vector === vectors.trace && justResumed) return true;
    const process = this.save();
    if (exception.level !== undefined) this.interrupt(exception, process);
    else if (process) this.serve(process, exception);
    this.resume();
    return true;
  }

  private serve(process: Process, exception: CpuException): void {
    const { kernel } = this;
    const trap = exception.vector - vectors.trap;
    if (trap === 0) startCall(kernel, process, exception.instructionAddress);
    else if (process === this.interruptContext) this.crash(exception, process);
    else if (process.activations.length > 1) takeSystemException(kernel, process, exception);
    else if (trap > 0 && trap < trapCount) callTrapHandler(kernel, process, exception);
    else takeException(kernel, process, exception);
  }

  private interrupt(exception: CpuException, interrupted?: Process): void {
    const { kernel, interruptContext } = this;
    const crash = () => this.crash(exception, interrupted);
    function* poll(): Task {
      if (!(yield* pollDevices(kernel, interruptContext, exception))) crash();
      interruptContext.activations.pop();
    }
    interruptContext.activations.push({ registers: new Registers(), task: poll() });
  }

  private returnFromGuest(): void {
    if ((this.running?.activations.length ?? 0) < 2) return this.refuseHostCall();
    this.save()?.activations.pop();
    this.resume();
  }

  /** To code that has no business with it, a host call is just a line-A opcode. */
  private refuseHostCall(): void {
    const { cpu } = this.kernel.machine;
    cpu.pc -= 2;
    this.takeException({ vector: vectors.lineA, instructionAddress: cpu.pc });
  }

  private crash(exception: CpuException, process?: Process): void {
    const fault = faultOf(exception, process?.top.registers);
    this.kernel.machine.stop({ kind: 'crash', fault });
  }
}
