import { signals } from '../../os9/constants.js';
import { fail, type Call, type CallTable } from '../call.js';
import { groupOf, type Process } from '../process.js';
import { sendSignal } from '../processes/signals.js';
import { registerImage } from '../registers.js';

const everyProcess = 0;
const deepestMask = 0xff;

export const signalCalls: CallTable = {
  F$Send(call) {
    const { kernel, process, registers } = call;
    const id = registers.word(0);
    if (id !== everyProcess) return send(call, kernel.processes.find(id));
    for (const other of kernel.processes.all()) {
      if (other !== process && other.user === process.user)
        sendSignal(kernel, other, registers.word(1));
    }
  },

  F$Icpt({ process, registers }) {
    const [routine, data] = [registers.a[0], registers.a[6]];
    process.intercept = routine === 0 ? undefined : { routine, data };
    registers.d[0] = process.pendingSignals.length;
  },

  F$RTE({ memory, process, registers }) {
    registers.restore(memory.view(registers.a[7], registerImage.size));
    process.signalMask = 0;
  },

  /** An intercept's context is on the program's own stack, so a longjmp has already dropped it. */
  F$SigReset() {},

  F$SigMask({ process, registers }) {
    const change = registers.d[1] | 0;
    if (registers.d[0] !== 0 || Math.abs(change) > 1) fail('E$Param');
    const level = change === 0 ? 0 : process.signalMask + change;
    process.signalMask = Math.max(0, Math.min(level, deepestMask));
  },

  *F$Sleep({ kernel, process, registers }) {
    const { clock, scheduler } = kernel;

    const ticks = clock.intervalTicks(registers.d[0]);
    const end = clock.ticks + ticks;
    const roused = process.wakePending;
    process.wakePending = false;
    if (!registers.systemState) process.signalMask = 0;
    registers.d[0] = ticks;
    if (roused || process.condemned || process.pendingSignals.length > 0) return;
    if (ticks === 1) yield* scheduler.giveWay(process);
    else yield* scheduler.sleep(process, Math.max(ticks - 1, 0));
    const early = ticks > 1 && process.wakeReason !== 'timeout';
    registers.d[0] = early ? Math.max(end - clock.ticks, 0) : 0;
  },
};

function send({ kernel, process, registers }: Call, target?: Process): void {
  const code = registers.word(1);
  if (!target || target.exitStatus !== undefined) fail('E$IPrcID');
  const mayKill = process.superUser || groupOf(target.user) === groupOf(process.user);
  if (code === signals.S$Kill && !mayKill) fail('E$IPrcID');
  if (!sendSignal(kernel, target, code)) fail('E$Signal');
}
