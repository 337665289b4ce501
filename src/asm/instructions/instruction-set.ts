import { arithmeticInstructions } from './arithmetic.js';
import { bitInstructions } from './bits.js';
import { flowInstructions } from './flow.js';
import type { Form } from './form.js';
import { moveInstructions } from './moves.js';
import { systemInstructions } from './system.js';

let table: Map<string, Form[]> | undefined;

/** The forms of every instruction, by mnemonic. */
export function instructionSet(): ReadonlyMap<string, readonly Form[]> {
  table ??= new Map(
    Object.entries({
      ...moveInstructions(),
      ...arithmeticInstructions(),
      ...bitInstructions(),
      ...flowInstructions(),
      ...systemInstructions(),
    }),
  );
  return table;
}
