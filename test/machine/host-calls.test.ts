import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { hostCalls } from '../../src/machine/host-calls.js';

it('has the same host calls for the guest as for the host', () => {
  const source = readFileSync(new URL('../../src/guest/hostcalls.d', import.meta.url), 'latin1');
  const defined = [...source.matchAll(/^(\S+) +equ \$(\w+)/gm)];
  const numbers = defined.map(([, name, digits]) => [name, parseInt(digits, 16)]);
  expect(Object.fromEntries(numbers)).toEqual(hostCalls);
});
