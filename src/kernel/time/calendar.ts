// OS-9's day numbers: Julian days that begin at midnight, with the calendar reform of 1582.
import { secondsPerDay, unixEpochDay } from '../../os9/dates.js';

const secondsPerHour = 3600;
const secondsPerMinute = 60;

/** 15 October 1582, as a packed date and as a day number. */
const reform = { date: (1582 << 16) | (10 << 8) | 15, day: 2_299_160 };

// The conversions count from 1 March 4801 BC, so that a leap day ends its year.
const firstYear = -4800;
const daysBeforeJulianEpoch = { julian: 32_084, gregorian: 32_046 };
const daysInFourYears = 1461;
const daysInFourCenturies = 146_097;
const daysInFiveMonths = 153;

const quotient = (value: number, divisor: number) => Math.floor(value / divisor);
const daysBeforeMonth = (sinceMarch: number) => quotient(daysInFiveMonths * sinceMarch + 2, 5);

/** A moment as F$Time's Julian form has it. */
export interface Moment {
  day: number;
  /** Since midnight. */
  second: number;
}

/** Times are packed as 00hhmmss and dates as yyyymmdd, a byte to each pair of letters. */
export interface PackedMoment {
  time: number;
  date: number;
}

export function toJulian({ time, date }: PackedMoment): Moment {
  const [hour, minute, second] = [(time >> 16) & 0xff, (time >> 8) & 0xff, time & 0xff];
  return {
    day: dayNumber(date),
    second: hour * secondsPerHour + minute * secondsPerMinute + second,
  };
}

export function toGregorian({ day, second }: Moment): PackedMoment {
  const hour = quotient(second, secondsPerHour);
  const minute = quotient(second % secondsPerHour, secondsPerMinute);
  return { time: (hour << 16) | (minute << 8) | (second % secondsPerMinute), date: dateOf(day) };
}

export function momentOf(date: Date): Moment {
  const seconds = quotient(date.getTime(), 1000);
  const days = quotient(seconds, secondsPerDay);
  return { day: unixEpochDay + days, second: seconds - days * secondsPerDay };
}

export function millisecondsOf({ day, second }: Moment): number {
  return ((day - unixEpochDay) * secondsPerDay + second) * 1000;
}

/** 0 is Sunday. */
export function weekday(day: number): number {
  return (day + 2) % 7;
}

function dayNumber(date: number): number {
  const month = (date >> 8) & 0xff;
  const year = (date >>> 16) - firstYear - (month < 3 ? 1 : 0);
  const days = (date & 0xff) + daysBeforeMonth((month + 9) % 12) + 365 * year + quotient(year, 4);
  return date >>> 0 < reform.date
    ? days - daysBeforeJulianEpoch.julian
    : days - quotient(year, 100) + quotient(year, 400) - daysBeforeJulianEpoch.gregorian;
}

function dateOf(day: number): number {
  const reformed = day >= reform.day;
  const days = day - 1 + daysBeforeJulianEpoch[reformed ? 'gregorian' : 'julian'];
  const centuries = reformed ? quotient(4 * days + 3, daysInFourCenturies) : 0;
  const inCentury = days - quotient(daysInFourCenturies * centuries, 4);
  const years = quotient(4 * inCentury + 3, daysInFourYears);
  const inYear = inCentury - quotient(daysInFourYears * years, 4);
  const sinceMarch = quotient(5 * inYear + 2, daysInFiveMonths);
  const year = firstYear + 100 * centuries + years + quotient(sinceMarch, 10);
  const month = ((sinceMarch + 2) % 12) + 1;
  return ((year << 16) | (month << 8) | (inYear - daysBeforeMonth(sinceMarch) + 1)) >>> 0;
}
