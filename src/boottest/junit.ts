import { printable } from '../os9/text.js';
import { describeChanges, describeFailure, describeSystem } from './describe.js';
import type { BootReport, StepResult } from './report.js';

/** One suite for each report, with a case for each step and one for the boot as a whole. */
export function toJUnit(reports: readonly BootReport[]): string {
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<testsuites>'];
  return [...lines, ...reports.flatMap(suite), '</testsuites>', ''].join('\n');
}

function suite(report: BootReport): string[] {
  const { name, steps, passed, system, virtualSeconds } = report;
  const isStepToBlame = steps.some(({ status }) => status === 'failed');
  const whole: StepResult = { step: 'boot', status: passed || isStepToBlame ? 'passed' : 'failed' };
  const cases = [whole, ...steps];
  const count = (wanted: string) => cases.filter(({ status }) => status === wanted).length;
  const counts = `tests="${cases.length}" failures="${count('failed')}" errors="0"`;
  const notes = [
    ...(system ? [describeSystem(system)] : []),
    ...describeChanges(report),
    ...report.warnings,
  ];
  return [
    `  <testsuite name="${attribute(name)}" ${counts} skipped="${count('skipped')}" time="${virtualSeconds.toFixed(3)}">`,
    ...cases.map((result) => testCase(result, report)),
    `    <system-out>${text(report.console)}</system-out>`,
    `    <system-err>${text(notes.join('\n'))}</system-err>`,
    '  </testsuite>',
  ];
}

function testCase({ step, status }: StepResult, { name, failure, stage }: BootReport): string {
  const start = `    <testcase classname="${attribute(name)}" name="${attribute(step)}"`;
  if (status === 'skipped') return `${start}><skipped/></testcase>`;
  if (status === 'passed' || !failure) return `${start}/>`;
  const details = text(describeFailure(failure, stage).join('\n'));
  const element = `<failure type="${failure.kind}" message="${attribute(failure.message)}">`;
  return `${start}>${element}${details}</failure></testcase>`;
}

/** XML 1.0 has no way to hold control codes, lone surrogates or U+FFFE and U+FFFF. */
function attribute(value: string): string {
  return printable(value)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"]/g, (special) => `&#${special.charCodeAt(0)};`);
}

function text(value: string): string {
  return value.split('\n').map(attribute).join('\n');
}
