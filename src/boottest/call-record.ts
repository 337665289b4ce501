import type { Memory } from '../cpu/memory.js';
import { callName } from '../os9/calls.js';
import { alarmFunctions, eventFunctions } from '../os9/constants.js';
import { describeError } from '../os9/error-codes.js';
import { statusCodes } from '../os9/status-codes.js';
import { fromLatin1, hex, printable } from '../os9/text.js';
import { signatures, unknownSignature } from './call-signatures.js';

interface Parameter {
  name: string;
  /** 0 to 15, for d0 to a7. */
  register: number;
  mask: number;
  form?: string;
}

/** Memory is read at once, since it changes; numbers are made into text only if they are shown. */
type Value = number | string;

const longestName = 256;
const longestData = 40;
const masks: Record<string, number> = { b: 0xff, w: 0xffff };
const codeNames: Record<string, Record<string, number> | undefined> = {
  status: statusCodes,
  event: eventFunctions,
  alarm: alarmFunctions,
};
const parsedSignatures = new Map<number, Parameter[][]>();

/** One system call, with its arguments and, once it has ended, its result. */
export class CallRecord {
  ended = false;
  error?: number;
  private readonly inputs: Parameter[];
  private readonly outputs: Parameter[];
  private readonly arguments: Value[];
  private results: Value[] = [];

  constructor(
    readonly processId: number,
    readonly number: number,
    readonly pc: number,
    values: ArrayLike<number>,
    private readonly memory: Memory,
  ) {
    [this.inputs, this.outputs] = parametersOf(number);
    this.arguments = this.inputs.map((parameter) => capture(parameter, values, memory));
  }

  get name(): string {
    return callName(this.number) ?? `call $${hex(this.number, 2)}`;
  }

  /** The path or module that it names. */
  get subject(): string | undefined {
    return this.inputs[0]?.form === 'name' ? String(this.arguments[0]) : undefined;
  }

  end(values: ArrayLike<number>, error?: number): void {
    this.ended = true;
    this.error = error;
    if (error !== undefined) return;
    this.results = this.outputs.map((parameter) => capture(parameter, values, this.memory));
  }

  argument(name: string): Value | undefined {
    return this.arguments[this.inputs.findIndex((parameter) => parameter.name === name)];
  }

  result(name: string): Value | undefined {
    return this.results[this.outputs.findIndex((parameter) => parameter.name === name)];
  }

  /** Such as `[3] I$Open(name="note", mode=$1) -> path=3`. */
  toString(): string {
    const call = `[${this.processId}] ${this.name}(${list(this.inputs, this.arguments)})`;
    if (!this.ended) return `${call} ...`;
    if (this.error !== undefined) return `${call} -> ${describeError(this.error)}`;
    return `${call} -> ${list(this.outputs, this.results) || 'ok'}`;
  }
}

function parametersOf(number: number): Parameter[][] {
  let parsed = parsedSignatures.get(number);
  if (!parsed) {
    const name = callName(number);
    const [inputs, outputs = ''] = (name && signatures[name]) ?? unknownSignature;
    parsedSignatures.set(number, (parsed = [inputs, outputs].map(parseParameters)));
  }
  return parsed;
}

function parseParameters(text: string): Parameter[] {
  return [...text.matchAll(/(\w+)=([da])(\d)(?:\.([bw]))?(?::(\w+))?/g)].map(
    ([, name, bank, index, size, form]) => ({
      name,
      register: Number(index) + (bank === 'a' ? 8 : 0),
      mask: masks[size] ?? -1,
      form: form ?? (bank === 'a' ? 'hex' : undefined),
    }),
  );
}

function capture({ register, mask, form }: Parameter, values: ArrayLike<number>, memory: Memory) {
  const value = (values[register] & mask) >>> 0;
  const isText = form === 'name' || form === 'data' || form === 'parameters';
  if (!isText || !memory.contains(value)) return value;
  const start = (value & memory.addressMask) >>> 0;
  const textOf = (length: number) => fromLatin1(memory.bytes.subarray(start, start + length));
  if (form === 'name') return /^[!-~]*/.exec(textOf(longestName))?.[0] ?? '';
  const text = textOf(Math.min(values[form === 'data' ? 1 : 2] >>> 0, longestData + 1));
  // A shell puts the environment after the parameters and a NUL.
  if (form === 'parameters' && text.includes('\0')) return text.split('\0')[0];
  const lineEnd = text.indexOf('\r') + 1;
  if (lineEnd > 0) return text.slice(0, lineEnd);
  return text.length > longestData ? `${text.slice(0, longestData)}...` : text;
}

function list(parameters: Parameter[], values: Value[]): string {
  return parameters.map(({ name, form }, at) => `${name}=${show(values[at], form)}`).join(', ');
}

function show(value: Value, form?: string): string {
  if (typeof value === 'string') return `"${printable(value.replace('\r', '\\r'))}"`;
  if (form === undefined) return String(value);
  const names = Object.entries(codeNames[form] ?? {});
  return names.find(([, code]) => code === value)?.[0] ?? `$${hex(value)}`;
}
