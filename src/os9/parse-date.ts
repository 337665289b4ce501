import { currentTime } from './dates.js';
import { Os9Error } from './error.js';

const [firstYear, lastYear] = [1900, 2155];

/** A date that OS-9 can hold, such as "1994-03-27 14:05:30", or `now`. The time is optional. */
export function parseDate(text: string, what: string): Date {
  if (text === 'now') return currentTime();
  const [, day, time = '00:00', seconds = ':00'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?Z?)?$/.exec(text.trim()) ?? [];
  const spelt = `${day}T${time}${seconds}.000Z`;
  const date = new Date(spelt);
  const year = date.getUTCFullYear();
  if (date.toJSON() === spelt && year >= firstYear && year <= lastYear) return date;
  const rule = `from ${firstYear} to ${lastYear} such as "1994-03-27 14:05"`;
  throw new Os9Error(`${what}: "${text}" is not a date ${rule}`);
}
