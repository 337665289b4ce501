import { fail, type CallTable } from '../call.js';
import { millisecondsOf, toGregorian, toJulian, weekday } from '../time/calendar.js';

const formatBits = { julian: 1, ticks: 2 } as const;
const monthBits = 0xff00;

export const timeCalls: CallTable = {
  F$Time({ kernel: { clock }, registers }) {
    const format = registers.word(0);
    const moment = clock.moment();
    const { time, date } = toGregorian(moment);
    registers.d.set(format & formatBits.julian ? [moment.second, moment.day] : [time, date]);
    registers.d[2] = weekday(moment.day);
    if (format & formatBits.ticks)
      registers.d[3] = (clock.ticksPerSecond << 16) | clock.tickOfSecond;
  },

  /** A month of 0 asks for the battery-backed clock's time, which the system already has. */
  F$STime({ kernel, process, registers }) {
    const [time, date] = registers.d;
    if (!process.superUser && !registers.systemState) fail('E$Permit');
    if (date & monthBits) kernel.clock.setDate(new Date(millisecondsOf(toJulian({ time, date }))));
  },

  F$Julian({ registers }) {
    const { second, day } = toJulian({ time: registers.d[0], date: registers.d[1] });
    registers.d.set([second, day]);
  },

  F$Gregor({ registers }) {
    const { time, date } = toGregorian({ second: registers.d[0], day: registers.d[1] });
    registers.d.set([time, date]);
  },
};
