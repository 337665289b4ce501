// Writes a region's graph as one WebAssembly function.
import { i32, isKnown, minus, type Value } from '../code.js';
import type { FunctionName } from '../core/functions.js';
import { setSlot, slot, slots } from '../core/layout.js';
import type { Cpu } from '../cpu.js';
import type { FlagKind } from '../flags.js';
import { assign, beginBlock, beginIf, beginLoop, end, finish, jump } from '../wasm/instructions.js';
import { Callees, type WasmFunction } from '../wasm/module.js';
import { blockLoop } from './block-loops.js';
import type { Edge, Node } from './graph.js';
import { RegionEmitter } from './region-emitter.js';
import { RegionScope } from './region-scope.js';

/** What is known on reaching a node. */
interface Arrival {
  /** Instructions run but not yet taken off `remaining`. */
  owed: number;
  flagKind?: FlagKind;
}

/**
 * Each node is written inside its dominator. A loop's head starts a `loop`, and a node where paths
 * join follows a `block` that they jump out of. All ways out of the region leave one outer block.
 */
class RegionWriter {
  private readonly arrivals = new Map<Node, Arrival>();
  private readonly joins = new Map<Node | undefined, Node[]>();
  /** What is open inside the outer block, each with the node that a jump to it leads to. */
  private readonly open: (Node | undefined)[] = [];

  constructor(
    private readonly scope: RegionScope,
    private readonly nodes: Node[],
  ) {
    for (const node of nodes.filter(({ sources }) => sources.length > 1)) {
      this.joins.set(node.dominator, [...(this.joins.get(node.dominator) ?? []), node]);
    }
  }

  write(): WasmFunction {
    const { scope, nodes } = this;
    const body = this.tree(nodes[0], { owed: 0 });
    const parts = [
      assign(scope.remaining, slot(slots.remaining)),
      beginIf(this.isShortOfTime()) + finish(nodes[0].instruction.address) + end,
      scope.loadAll(),
      beginBlock + body + end,
      scope.storeChanged(),
      setSlot(slots.remaining, minus(scope.remaining, scope.owed)),
      finish(scope.pc),
    ];
    return scope.locals.functionOf(parts.join(''));
  }

  /** No path from one such check to the next is longer than the region. */
  private isShortOfTime(): Value {
    return i32`${this.scope.remaining} < ${this.nodes.length}`;
  }

  /** The node and all that it dominates. */
  private tree(node: Node, arrival: Arrival): string {
    const joins = this.joins.get(node) ?? [];
    if (!node.isLoopHead) return this.withJoins(node, arrival, joins);
    const before = this.pay(arrival.owed) + blockLoop(node, this.scope, this.nodes.length);
    const round = () =>
      this.when(this.isShortOfTime(), () => this.leave(node.instruction.address, 0)) +
      this.withJoins(node, { owed: 0 }, joins);
    return before + this.nest(beginLoop, node, round);
  }

  private withJoins(node: Node, arrival: Arrival, joins: Node[]): string {
    const last = joins.at(-1);
    if (!last) return this.instruction(node, arrival);
    const earlier = this.nest(beginBlock, last, () =>
      this.withJoins(node, arrival, joins.slice(0, -1)),
    );
    return earlier + this.tree(last, this.arrivals.get(last) ?? arrival);
  }

  private instruction(node: Node, { owed, flagKind }: Arrival): string {
    const { instruction, edges } = node;
    const emit = new RegionEmitter(this.scope, instruction, this.open.length, flagKind);
    const { flow } = emit;
    if (flow.kind === 'untranslatable') return this.leave(instruction.address, owed);
    const after = { owed: owed + 1, flagKind: emit.flagKind };
    let code = emit.mayRetreat ? this.mark(instruction.address, owed) + emit.body : emit.body;
    if (flow.kind === 'branch') {
      code += this.when(flow.condition, () => this.follow(node, edges[0], after));
    } else if (flow.kind === 'jump' && !isKnown(flow.target)) {
      const computed = () => this.leave(i32`${flow.target} | 1`, after.owed);
      if (edges.length === 0) return code + computed();
      code += this.when(i32`${flow.target} != ${edges[0].address}`, computed);
    }
    return code + this.follow(node, edges[edges.length - 1], after);
  }

  private follow(from: Node, { node, address, isUntranslatable }: Edge, arrival: Arrival): string {
    if (!node) return this.leave(isUntranslatable ? address : address | 1, arrival.owed);
    if (node.order <= from.order) return this.pay(arrival.owed) + this.jumpTo(node);
    if (node.sources.length === 1) return this.tree(node, arrival);
    const agreed = this.arrivals.get(node) ?? { ...arrival };
    if (agreed.flagKind !== arrival.flagKind) agreed.flagKind = undefined;
    this.arrivals.set(node, agreed);
    return this.pay(arrival.owed - agreed.owed) + this.jumpTo(node);
  }

  private nest(opening: string, target: Node | undefined, write: () => string): string {
    this.open.push(target);
    const body = write();
    this.open.pop();
    return opening + body + end;
  }

  private when(condition: Value, write: () => string): string {
    return this.nest(beginIf(condition), undefined, write);
  }

  private jumpTo(node: Node): string {
    return jump(this.open.length - 1 - this.open.lastIndexOf(node));
  }

  private pay(count: number): string {
    const { remaining } = this.scope;
    return count === 0 ? '' : assign(remaining, minus(remaining, count));
  }

  private mark(pc: Value, owed: number): string {
    return assign(this.scope.pc, pc) + assign(this.scope.owed, owed);
  }

  private leave(pc: Value, owed: number): string {
    return this.mark(pc, owed) + jump(this.open.length);
  }
}

/**
 * Gives the place of each region in the function table. It is called with its marked address, and
 * returns the address to go on from, marked as a `Handler` marks it.
 */
export function compileRegions(cpu: Cpu, graphs: Node[][]): number[] {
  const callees = new Callees<FunctionName>();
  const write = (nodes: Node[]) => new RegionWriter(new RegionScope(cpu, callees), nodes).write();
  return cpu.core.add(graphs.map(write), callees);
}
