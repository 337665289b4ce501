// Joins a manifest's [[tests]] to the boot test; the two libraries do not know each other.
import type { BootOptions } from '../../boottest/options.js';
import { readScript } from '../../boottest/script-file.js';
import { parseStep, stepKeywords, type Step } from '../../boottest/steps.js';
import { didYouMean } from '../../os9/suggest.js';
import type { Manifest, TestEntry } from '../../project/manifest.js';
import type { Place } from '../../project/toml-table.js';

export interface ProjectTest {
  name?: string;
  options: BootOptions;
}

/** With no test in the manifest, the one test is that the system reaches a prompt. */
export function testsOf({ tests = [] }: Manifest): ProjectTest[] {
  if (tests.length === 0) return [{ options: {} }];
  return tests.map((test, index) => {
    const { name = `test ${index + 1}`, timeout, disks, kernel, cpu, ram, strict } = test;
    return { name, options: { steps: stepsOf(test), timeout, disks, kernel, cpu, ram, strict } };
  });
}

function stepsOf({ steps, script, place }: TestEntry): Step[] {
  if (steps && script) place.fail('steps and script do not go together');
  if (script) return readScript(script);
  return (steps ?? []).flatMap((step, index) => stepsIn(step, place.at('steps').at(index)));
}

/** One table may hold a send and then what is expected of it. */
function stepsIn(step: Record<string, string>, place: Place): Step[] {
  const unknown = Object.keys(step).find((key) => !stepKeywords.some((known) => known === key));
  if (unknown !== undefined) {
    const cure = didYouMean(unknown, stepKeywords) || `; use ${stepKeywords.join(', ')}`;
    place.fail(`unknown step "${unknown}"${cure}`);
  }
  // TOML gives a table's keys no order, so a formatter may sort them. This order is ours.
  return stepKeywords
    .filter((keyword) => keyword in step)
    .map((keyword) => parseStep(keyword, step[keyword], place.toString()));
}
