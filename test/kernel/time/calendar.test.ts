import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  millisecondsOf,
  momentOf,
  toGregorian,
  toJulian,
  weekday,
} from '../../../src/kernel/time/calendar.js';

it("agrees with the host's calendar after the reform", () => {
  const seconds = fc.integer({ min: Date.UTC(1582, 9, 15) / 1000, max: Date.UTC(9999, 0) / 1000 });
  fc.assert(
    fc.property(seconds, (second) => {
      const date = new Date(second * 1000);
      const moment = momentOf(date);
      expect(toGregorian(moment)).toEqual({
        date: (date.getUTCFullYear() << 16) | ((date.getUTCMonth() + 1) << 8) | date.getUTCDate(),
        time: (date.getUTCHours() << 16) | (date.getUTCMinutes() << 8) | date.getUTCSeconds(),
      });
      expect(weekday(moment.day)).toBe(date.getUTCDay());
      expect(millisecondsOf(moment)).toBe(date.getTime());
    }),
  );
});

it('converts every day number back to itself, before the reform too', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1_721_423, max: 3_000_000 }), fc.nat(86_399), (day, second) => {
      expect(toJulian(toGregorian({ day, second }))).toEqual({ day, second });
    }),
  );
});
