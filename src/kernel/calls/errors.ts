import { fromLatin1, toLatin1 } from '../../os9/text.js';
import { attempt, type Call, type CallTable, type Task } from '../call.js';

const standardError = 2;

export const errorCalls: CallTable = {
  *F$PErr(call) {
    yield* attempt(printError(call));
  },
};

function* printError(call: Call): Task {
  const { kernel, process, registers } = call;
  const number = [registers.word(1) >> 8, registers.byte(1)]
    .map((half) => String(half).padStart(3, '0'))
    .join(':');
  let lines = [number];
  function* lookUp(): Task {
    lines = entryFor(number, fromLatin1(yield* kernel.io.readPath(process, registers.word(0))));
  }
  if (registers.word(0) !== 0) yield* attempt(lookUp());
  const [first, ...rest] = lines;
  for (const line of [`Error #${first}`, ...rest]) {
    yield* kernel.io.writeLine(process, standardError, toLatin1(`${line}\r`));
  }
}

/** The line that starts with the number, and the indented ones after it. */
function entryFor(number: string, messages: string): string[] {
  const lines = messages.split('\r');
  const first = lines.findIndex((line) => line.startsWith(number));
  if (first < 0) return [`${number} `];
  const end = lines.findIndex((line, index) => index > first && !line.startsWith(' '));
  const rest = lines.slice(first + 1, end < 0 ? undefined : end);
  return [`${number} ${lines[first].slice(number.length)}`, ...rest];
}
