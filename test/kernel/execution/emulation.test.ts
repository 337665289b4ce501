import { expect, it } from 'vitest';
import { cpuModels } from '../../../src/cpu/models.js';
import { startBare } from '../bare-machine.js';
import { assemble } from '../harness.js';

const program = (body) =>
  assemble(
    ` psect flags,(Prgrm<<8)+Objct,ReEnt<<8,1,512,Start\nStart${body}\n os9 F$Exit\n ends\n`,
  );

const readsFlags = program(` move.w #$11,ccr\n move.w sr,-(sp)\n move.w #$04,ccr\n move.w ccr,d1
 add.w (sp)+,d1`);

it.each(cpuModels)('lets a program read its flags from SR and from CCR on a %s', (model) => {
  expect(startBare(readsFlags, model).machine.run()).toEqual({ kind: 'exit', status: 0x15 });
});

it('gives a bus error for a destination outside RAM', () => {
  const { machine } = startBare(program(' move.w ccr,$F00000'));
  expect(machine.run()).toEqual({ kind: 'exit', status: 102 });
});
