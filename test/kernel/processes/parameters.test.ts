import { hasRealOs9, runOnRealOs9 } from '../../support/real-os9.js';
import { assemble } from '../harness.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parameterArea } from '../../../src/kernel/processes/parameters.js';

it('starts with the arguments as one line', () => {
  const area = Buffer.from(parameterArea('name', ['ab', 'c d'], ['A=b']));
  expect(area.toString('latin1')).toMatch(/^ab c d\0\r\0?A=b\0/);
});

it.skipIf(!hasRealOs9('v3.2'))('is what the real shell gives', () => {
  const dump = assemble(` use conformance.d\n program dump
Next showb "",(a5)+\n subq.l #1,d5\n bgt.s Next\n finish\n ends\n`);
  const commands = ['dump', 'dump a bc d', 'setenv A b', 'setenv CC d', 'dump', 'dump ab'];
  const { outputs } = runOnRealOs9('v3.2', commands, { files: { 'CMDS/dump': dump } });
  const variables = ['A=b', 'CC=d'];
  const ours = [
    [[], []],
    [['a', 'bc', 'd'], []],
    [[], variables],
    [['ab'], variables],
  ].map(([args, environment]) =>
    Buffer.from(parameterArea('dump', args, environment)).toString('hex'),
  );
  const real = outputs.map((text) => text.replace(/[\s=]/g, '').toLowerCase());
  expect(ours).toEqual(real.filter((bytes) => bytes !== ''));
});

it('ends with the offset of every string, each after a character that can become its end', () => {
  const strings = fc.array(fc.string({ unit: fc.constantFrom('a', ' ', '=', '\xE9') }));
  fc.assert(
    fc.property(strings, strings, (args, environment) => {
      const area = Buffer.from(parameterArea('name', args, environment));
      const count = args.length + environment.length + 3;
      const table = area.length - 4 * count;
      const offsets = Array.from({ length: count }, (_, at) => area.readUInt32BE(table + 4 * at));
      const starts = [offsets.slice(1, args.length + 1), offsets.slice(args.length + 2, -1)];
      for (const start of starts.flat()) if (start > 0) area[start - 1] = 0;
      const stringAt = (start) => area.toString('latin1', start, area.indexOf(0, start));
      expect(starts.map((list) => list.map(stringAt))).toEqual([args, environment]);
      expect([table % 2, offsets[0], offsets[args.length + 1], offsets.at(-1)]).toEqual([
        0, 0, 0, 0,
      ]);
    }),
  );
});
