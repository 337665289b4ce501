import { describe, expect, it } from 'vitest';
import { createDescriptor } from '../../src/module/create.js';
import { alikeOnBothTiers } from '../support/tiers.js';
import { bootSmall, kernels, program, readLine, sysgo } from './small-system.js';

const readKey = 'Key lea Line(a6),a0\n moveq #0,d0\n moveq #1,d1\n os9 I$Read';
const withoutEcho = (body) =>
  program(
    'shell',
    ` lea Line(a6),a0\n moveq #0,d0\n moveq #SS_Opt,d1\n os9 I$GetStt
 clr.b PD_EKO-PD_OPT(a0)\n os9 I$SetStt\n${body}`,
  );

describe.for(kernels)('steps on the $kernel kernel', ({ kernel, isAbsent }) => {
  const test = it.skipIf(isAbsent);
  const boot = (steps, options) => bootSmall(kernel, steps, options);
  const outcome = (steps, options) => boot(steps, options).failure?.kind ?? 'passed';
  const statuses = (report) => report.steps.map(({ status }) => status);

  test('pass at a prompt when there are none', () => {
    expect(boot([])).toMatchObject({
      passed: true,
      stage: 'waiting for input',
      system: { kernel },
      console: 'welcome\n$ ',
    });
  });

  test('run in order, and give the output of each send', () => {
    const report = boot([{ send: 'say one\nsay two' }, { expect: /^t.o$/m }, { send: 'say é' }]);
    expect(report.passed).toBe(true);
    expect(report.steps.map(({ output }) => output)).toEqual([
      'one\n$ two\n$ ',
      undefined,
      'é\n$ ',
    ]);
  });

  test('never match the echo', () => {
    expect(outcome([{ send: 'quiet secret' }, { expect: 'secret' }])).toBe('unmet expectation');
    const modules = { term: createDescriptor('term', 'scf', { upperCase: true }) };
    expect(outcome([{ send: 'quiet a' }, { expect: 'QUIET' }], { modules })).toBe(
      'unmet expectation',
    );
  });

  test("never match a program's own echo", () => {
    const shell = withoutEcho(`${readKey}\n moveq #1,d0\n os9 I$Write\n bra.s Key`);
    const report = boot([{ send: 'secret' }, { expect: 'e' }], { modules: { shell } });
    expect(report).toMatchObject({ passed: false, console: 'secret\n' });
  });

  test('never match output from before the previous step', () => {
    expect(outcome([{ send: 'quiet' }, { expect: 'welcome' }])).toBe('unmet expectation');
    const twice = [{ send: 'say once' }, { expect: 'once' }, { expect: 'once' }];
    expect(statuses(boot([...twice, { send: 'quiet' }]))).toEqual([
      'passed',
      'passed',
      'failed',
      'skipped',
    ]);
  });

  test('wait to send until the system wants input, in skipped time', () => {
    const report = boot([{ send: 'nap' }, { send: 'say up', timeout: 6 }, { expect: 'up' }]);
    expect(report.passed).toBe(true);
    expect(report.virtualSeconds).toBeCloseTo(5, 0);
    expect(report.instructions).toBeLessThan(2e6);
  });

  test('lose no input to a page pause', () => {
    const report = boot([{ send: 'pages' }, { send: 'say end' }, { expect: 'end' }]);
    expect(report.steps[0].output).toBe(`${'line\n'.repeat(60)}$ `);
    expect(report.passed).toBe(true);
  });

  test('reject output from any time, also after the last expectation', () => {
    const late = boot([{ reject: 'two' }, { send: 'say one two' }, { expect: 'one' }]);
    expect(late.failure).toMatchObject({ kind: 'rejected output', step: 'reject "two"' });
    expect(outcome([{ send: 'quiet' }, { reject: /wel+come/ }])).toBe('rejected output');
    expect(statuses(boot([{ send: 'quiet no' }, { reject: 'no' }]))).toEqual(['passed', 'passed']);
  });

  test('match ^ where the console starts a line, and nowhere else', () => {
    expect(outcome([{ reject: /^Error/m }, { send: 'say Error' }])).toBe('rejected output');
    expect(outcome([{ reject: '$ fine' }, { send: 'say fine' }])).toBe('passed');
    const afterA = (wanted) => outcome([{ send: 'say abc' }, { expect: 'a' }, { expect: wanted }]);
    expect([/^bc/m, /abc/m, /bc$/m].map(afterA)).toEqual([
      'unmet expectation',
      'unmet expectation',
      'passed',
    ]);
  });

  test('match an answer that starts with the key that was pressed', () => {
    const shell = withoutEcho(
      `${readKey}\n lea Yes(pc),a0\n bsr.w Say\n bra.s Key\nYes dc.b "yes",13,0\n align`,
    );
    const steps = [{ wait: 0.2 }, { keys: 'y' }, { expect: 'yes' }];
    expect(outcome(steps, { modules: { shell } })).toBe('passed');
  });

  test('type keys at once', () => {
    const steps = [{ send: 'say go' }, { expect: '$ ' }, { keys: 'say lost\x05' }, { wait: 0.1 }];
    expect(boot([...steps, { send: 'say on' }, { expect: /^on$/m }]).passed).toBe(true);
  });

  test.each(['', readLine])('do not take a sysgo with no shell for a prompt %#', (pause) => {
    const { failure } = boot([], { modules: { shell: undefined, sysgo: sysgo(pause) } });
    expect(failure).toMatchObject({ kind: 'start-up', module: 'shell' });
  });

  test('do not take a banner for success while sysgo slowly retries its shell', () => {
    const modules = { shell: undefined, sysgo: sysgo(' move.l #200,d0\n os9 F$Sleep') };
    const { failure } = boot([{ expect: 'no shell' }], { modules, timeout: 5 });
    expect(failure).toMatchObject({ kind: 'start-up', module: 'shell' });
  });

  test('do not take a console that shows nothing for a prompt', () => {
    const shell = program('shell', ' lea Line(a6),a0\n moveq #0,d0\n moveq #9,d1\n os9 I$ReadLn');
    expect(boot([], { modules: { shell } }).failure.message).toContain('has printed nothing');
  });

  test('repeat exactly, with and without the translator', () => {
    const run = (translate) => {
      const trace = [];
      const options = { translate, trace: ['calls'], onTrace: (line) => trace.push(line) };
      return { ...boot([{ send: 'pages' }, { send: 'work' }], options), trace };
    };
    expect(alikeOnBothTiers(run).trace.length).toBeGreaterThan(10);
  });
});
