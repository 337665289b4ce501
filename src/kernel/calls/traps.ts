import { vectors } from '../../cpu/vectors.js';
import { moduleLanguages, moduleTypes } from '../../module/header.js';
import { foldCase } from '../../os9/text.js';
import { attempt, fail, type Call, type CallTable, type Task } from '../call.js';
import { vectorSize } from '../execution/exceptions.js';
import { installTrapHandler, removeTrapHandler, trapCount } from '../execution/trap-handlers.js';
import { hostServices } from '../host-services.js';
import { linkOrLoad } from '../modules/loader.js';
import { pathlistArgument } from '../names.js';
import { offsetTable } from './offset-table.js';

const floatingPointVectors = { first: 48, last: 54 };

export const trapCalls: CallTable = {
  *F$TLink(call) {
    const { kernel, memory, process, registers } = call;
    const number = registers.word(0);
    if (number === 0 || number >= trapCount) fail('E$ITrap');
    const removes = registers.a[0] === 0 || memory.read8(registers.a[0]) === 0;
    if (removes) return removeTrapHandler(kernel, process, number);
    if (process.traps.has(number)) fail('E$ITrap');
    const name = pathlistArgument(call);
    const error = yield* attempt(linkHandler(call, number, name));
    if (error === undefined) return;
    process.traps.set(number, { host: hostServices.traps.get(foldCase(name)) ?? fail(error) });
    registers.a[0] += name.length;
    registers.a[1] = registers.a[2] = 0;
  },

  F$STrap({ memory, process, registers }) {
    for (const { code, routine } of offsetTable(memory, registers.a[1])) {
      const vector = code / vectorSize;
      if (!isCatchable(vector)) fail('E$Trap');
      if (routine === undefined) process.exceptionHandlers.delete(vector);
      else process.exceptionHandlers.set(vector, { routine, stack: registers.a[0] });
    }
  },
};

function* linkHandler(call: Call, number: number, name: string): Task {
  const request = { name, type: moduleTypes.TrapLib, language: moduleLanguages.Objct };
  const module = yield* linkOrLoad(call.kernel, call.process, request);
  call.registers.a[0] += name.length;
  yield* installTrapHandler(call, number, module);
}

function isCatchable(vector: number): boolean {
  const within = (first: number, last: number) => vector >= first && vector <= last;
  const { first, last } = floatingPointVectors;
  return (
    Number.isInteger(vector) && (within(vectors.busError, vectors.lineF) || within(first, last))
  );
}
