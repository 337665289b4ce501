import { expect, vi } from 'vitest';
import { Translator } from '../../src/cpu/translate/translator.js';

/** Translates nearly all that runs, where a short job would otherwise be only interpreted. */
const eager = { headStart: 0, warm: 2, ripe: 4, hot: 8, scorching: 200 };

/** Runs `job(translate)` on both tiers, which must agree, and gives its result. */
export function alikeOnBothTiers(job) {
  const { tune } = Translator.prototype;
  const spies = [
    vi.spyOn(Translator.prototype, 'prepare'),
    vi.spyOn(Translator.prototype, 'tune').mockImplementation(function () {
      tune.call(this, eager);
    }),
  ];
  try {
    const interpreted = job(false);
    expect(spies[0]).not.toHaveBeenCalled();
    expect(job(true)).toEqual(interpreted);
    expect(spies[0]).toHaveBeenCalled();
    return interpreted;
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}
