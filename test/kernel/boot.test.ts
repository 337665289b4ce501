import { expect, it } from 'vitest';
import { assemble, runProgram } from './harness.js';

const program = (body) => ` use conformance.d\n program first\n${body}\n finish\n ends\n`;

const extension = (name, body) =>
  assemble(` psect ${name},(Systm<<8)+Objct,(ReEnt+SupStat)<<8,1,0,Start\nStart${body}\n ends\n`);

it("gives the first program init's parameters and priority", () => {
  const first = assemble(program(' showw "priority",d2\n text "parameters",a5\n say "exit"'));
  const init = { firstProgram: 'first', parameters: 'one two', priority: 77 };
  const { output } = runProgram(first, { init, modules: [first] });
  expect(output).toBe('priority = 004D\nparameters = one two\nexit\n');
});

it('calls the extension modules, and passes over one that is missing', () => {
  const installer = extension(
    'adder',
    ` lea Table(pc),a1
 os9 F$SSvc
 rts
Table dc.w F$MBuf,Serve-*-4,-1
Serve addq.l #1,R$d0(a5)
 rts`,
  );
  const options = { init: { extensions: 'absent adder' }, modules: [installer], keep: ['adder'] };
  const { output } = runProgram(program(' moveq #4,d0\n os9 F$MBuf\n show "sum",d0'), options);
  expect(output).toBe('sum = 00000005\nexit = 0000\n');
});

it.each([
  ['fails', ' move.w #E$Hardware,d1\n ori.b #Carry,ccr\n rts', /spoiler.*E\$Hardware/],
  ['crashes', ' tst.b $F00000', /E\$BusErr.*spoiler/],
  ['panics', ' moveq #1,d0\n os9 F$Panic', /F\$Panic was called with code 1/],
])('stops when an extension module %s', (_, body, message) => {
  const modules = [extension('spoiler', body)];
  const options = { init: { extensions: 'spoiler' }, modules, keep: ['spoiler'] };
  expect(runProgram(program(''), options).failure.message).toMatch(message);
});

it.each([
  ['console', '/t9', 't9'],

  ['firstProgram', 'nothing', 'nothing'],
])('names the module when %s is not there', (field, value, module) => {
  expect(runProgram(program(''), { init: { [field]: value } }).failure).toMatchObject({ module });
});

it('goes on without its system device, and says so', () => {
  const first = assemble(program(' say "exit"\n nap 0'));
  const init = { firstProgram: 'first', systemDevice: '/h9' };
  const { output, warnings } = runProgram(first, { init, modules: [first] });
  expect(output).toBe('exit\n');
  expect(warnings.join()).toContain('cannot open the system device /h9');
});

it('stops when the last process has ended', () => {
  const first = assemble(program(''));
  const { failure } = runProgram(first, { init: { firstProgram: 'first' }, modules: [first] });
  expect(failure.kind).toBe('exit');
});
