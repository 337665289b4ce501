import { alarmFunctions } from '../../os9/constants.js';
import { fail, type Call, type CallTable, type Task } from '../call.js';
import { callWithImage } from '../execution/guest-calls.js';
import { registerImage, Registers } from '../registers.js';
import type { AlarmTime } from '../time/alarms.js';
import { toJulian } from '../time/calendar.js';

export const alarmCalls: CallTable = {
  F$Alarm(call) {
    const { kernel, process, registers } = call;
    if (registers.word(1) === alarmFunctions.A$Delete) return deleteAlarm(call);
    const time = alarmTime(call);
    const action = registers.systemState ? routineAction(call) : signalAction(call);
    registers.d[0] = kernel.alarms.set(process, time, action);
  },
};

function deleteAlarm({ kernel, process, registers }: Call): void {
  const id = registers.d[0];
  if (id === 0) return kernel.alarms.deleteAll(process);
  const owner = kernel.alarms.ownerOf(id) ?? fail('E$Param');
  if (owner.user !== process.user && !process.superUser) fail('E$Permit');
  kernel.alarms.delete(id);
}

function alarmTime({ kernel, registers }: Call): AlarmTime {
  const [time, date] = [registers.d[3], registers.d[4]];
  const kind = registers.word(1);
  switch (kind) {
    case alarmFunctions.A$Set:
    case alarmFunctions.A$Cycle: {
      const ticks = kernel.clock.intervalTicks(time) || fail('E$Param');
      return { ticks, repeats: kind === alarmFunctions.A$Cycle };
    }
    case alarmFunctions.A$AtDate:
      return { moment: toJulian({ time, date }) };
    case alarmFunctions.A$AtJul:
      return { moment: { second: time, day: date } };
    default:
      return fail('E$UnkSvc');
  }
}

function signalAction({ kernel, process, registers }: Call): () => void {
  const signal = registers.word(2);
  return () => kernel.sendSignal(process, signal);
}

/** The system process runs the routine of the register image at (a0), as the caller's user. */
function routineAction({ kernel, memory, process, registers }: Call): () => void {
  const image = new Registers().fromImage(memory.view(registers.a[0], registerImage.size));
  const { systemProcess } = kernel;
  const { user } = process;
  let queued = false;
  function* run(): Task {
    queued = false;
    systemProcess.user = user;
    const own = new Registers().copyFrom(image);
    own.sr = 0;
    try {
      yield* callWithImage(kernel, systemProcess, { address: image.pc }, own);
    } finally {
      systemProcess.user = 0;
    }
  }
  return () => {
    if (!queued) kernel.runAsSystem(run());
    queued = true;
  };
}
