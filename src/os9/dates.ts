import { Os9Error } from './error.js';

export const secondsPerDay = 86_400;
/** OS-9's Julian day number of 1 January 1970. Its days begin at midnight. */
export const unixEpochDay = 2_440_587;

/**
 * The time to record, which SOURCE_DATE_EPOCH fixes. OS-9 has no time zones, so every date
 * here is read and written as UTC.
 */
export function currentTime(): Date {
  return fixedTime() ?? new Date();
}

/** The time that SOURCE_DATE_EPOCH gives, if it is set. */
export function fixedTime(): Date | undefined {
  const seconds = process.env.SOURCE_DATE_EPOCH;
  if (!seconds) return undefined;
  if (!/^\d{1,10}$/.test(seconds)) {
    throw new Os9Error(`SOURCE_DATE_EPOCH: "${seconds}" is not a number of seconds since 1970`);
  }
  return new Date(Number(seconds) * 1000);
}

/** Year - 1900, month, day, hour, minute; held to the years that one byte can tell. */
export function packDate(date: Date): Uint8Array {
  const year = Math.min(Math.max(date.getUTCFullYear() - 1900, 0), 255);
  const [month, day] = [date.getUTCMonth() + 1, date.getUTCDate()];
  return Uint8Array.of(year, month, day, date.getUTCHours(), date.getUTCMinutes());
}

/** The reverse of packDate. The hour and minute may be absent. */
export function unpackDate(bytes: Uint8Array): Date {
  const [year, month, day, hour = 0, minute = 0] = bytes;
  return new Date(Date.UTC(1900 + year, Math.max(month, 1) - 1, Math.max(day, 1), hour, minute));
}
