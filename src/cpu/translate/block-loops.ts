// Copy and fill loops, which the host does a block at a time.
import { choose, i32, minus, plus, shiftLeft, type Value } from '../code.js';
import { slots } from '../core/layout.js';
import type { Cpu } from '../cpu.js';
import { decrementAndBranch } from '../emit/flow.js';
import { clear, move } from '../emit/moves.js';
import { needsAlignment } from '../models.js';
import type { Operand } from '../table/operands.js';
import { Writer } from '../wasm/writer.js';
import type { Node } from './graph.js';
import type { RegionScope } from './region-scope.js';

/** Fewer rounds are quicker done one by one. */
const fewestRounds = 24;
const neverTrue = 1;

/** The offset in RAM of an array that holds one element more, or -1 if an access would fault. */
function locate({ memory, model }: Cpu, address: number, size: number, count: number): number {
  const isOdd = size > 1 && address & 1 && needsAlignment(model);
  return !isOdd && memory.contains(address, size * (count + 1)) ? address & memory.addressMask : -1;
}

function locateTarget(cpu: Cpu, address: number, size: number, count: number): number {
  const start = locate(cpu, address, size, count);
  return start < 0 || cpu.memory.isWatched(start, size * (count + 1)) ? -1 : start;
}

export function copyBlock(
  cpu: Cpu,
  source: number,
  target: number,
  size: number,
  count: number,
): number {
  const from = locate(cpu, source, size, count);
  const to = locateTarget(cpu, target, size, count);
  const length = size * count;
  // A loop that copies upward onto itself repeats its data, which a block move would not.
  if (from < 0 || to < 0 || (to > from && to < from + length)) return 0;
  cpu.memory.bytes.copyWithin(to, from, from + length);
  return count;
}

export function fillBlock(
  cpu: Cpu,
  value: number,
  target: number,
  size: number,
  count: number,
): number {
  const start = locateTarget(cpu, target, size, count);
  if (start < 0) return 0;
  const { bytes } = cpu.memory;
  const end = start + size * count;
  for (let index = 0; index < size; index++)
    bytes[start + index] = value >> (8 * (size - 1 - index));
  for (let done = size; start + done < end; done *= 2) {
    bytes.copyWithin(start + done, start, Math.min(start + done, end - done));
  }
  return count;
}

function stepped(operand?: Operand): number | undefined {
  const steps = operand?.kind === 'postincrement' && operand.register !== slots.stackPointer;
  return steps ? Number(operand.register) : undefined;
}

/** The counter of a DBRA that follows the node and goes back to it. */
function counterOf(head: Node): number | undefined {
  const last = head.edges[0]?.node;
  if (last?.instruction.semantics !== decrementAndBranch || last.edges[0].node !== head) return;
  const { condition, operands } = last.instruction;
  return condition === neverTrue && operands[0].kind === 'data'
    ? Number(operands[0].register)
    : undefined;
}

/**
 * For a loop of one MOVE or CLR to (An)+ and a DBRA, code that does all the rounds but the last,
 * as far as the budget goes. The loop's own code then runs that one, which sets the flags.
 */
export function blockLoop(head: Node, scope: RegionScope, reserve: number): string {
  const { semantics, operands, size } = head.instruction;
  const counter = counterOf(head);
  const to = stepped(operands.at(-1));
  if (counter === undefined || to === undefined || (semantics !== move && semantics !== clear))
    return '';

  const [source] = operands;
  const from = semantics === move ? stepped(source) : undefined;
  let first: Value;
  if (semantics === clear) first = 0;
  else if (from !== undefined && from !== to) first = scope.read(from);
  else if (source.kind === 'data' && source.register !== counter)
    first = scope.read(Number(source.register));
  else return '';

  const writer = new Writer(scope.locals);
  const { remaining } = scope;
  const count = scope.change(counter);
  const wanted = i32`${count} & 0xffff`;
  const allowed = i32`${remaining} - ${reserve} >> 1`;
  const rounds = writer.declare(choose(i32`${wanted} < ${allowed}`, wanted, allowed));
  writer.when(i32`${fewestRounds} <= ${rounds}`, () => {
    const helper = from === undefined ? 'fillBlock' : 'copyBlock';
    writer.assign(rounds, scope.callees.call(helper, first, scope.read(to), size, rounds));
    for (const register of from === undefined ? [to] : [from, to]) {
      const pointer = scope.change(register);
      writer.assign(pointer, plus(pointer, shiftLeft(rounds, size >> 1)));
    }
    writer.assign(count, minus(count, rounds));
    writer.assign(remaining, minus(remaining, shiftLeft(rounds, 1)));
  });
  return writer.body;
}
