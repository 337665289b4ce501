// Writes a region's graph as one JavaScript function.
import { isKnown, type Value } from '../code.js';
import type { Cpu } from '../cpu.js';
import { functionSource, Scope } from '../emit/scope.js';
import type { FlagKind } from '../flags.js';
import { slots } from '../registers.js';
import { blockLoop } from './block-loops.js';
import type { Edge, Node } from './graph.js';
import { Locals, RegionEmitter } from './region-emitter.js';

/** Runs and returns the address to go on from, marked as a `Handler` marks it. */
export type RegionCode = () => number;

/** What is known on reaching a node. */
interface Arrival {
  /** Instructions run but not yet taken off `remaining`. */
  owed: number;
  flagKind?: FlagKind;
}

/**
 * Each node is written inside its dominator. A loop's head becomes a labelled `for`, and a node
 * where paths join follows a labelled block that they break out of.
 *
 * Ways out only set `pc` and `owed` to constants. Any arithmetic there would make V8 throw its
 * optimised code away the first time that a rare one was taken.
 */
class RegionWriter {
  private readonly scope = new Scope();
  private readonly locals = new Locals();
  private readonly arrivals = new Map<Node, Arrival>();
  private readonly joins = new Map<Node | undefined, Node[]>();

  constructor(
    private readonly cpu: Cpu,
    private readonly nodes: Node[],
  ) {
    for (const node of nodes.filter(({ sources }) => sources.length > 1)) {
      this.joins.set(node.dominator, [...(this.joins.get(node.dominator) ?? []), node]);
    }
  }

  compile(): RegionCode {
    const { scope, locals, cpu, nodes } = this;
    const { address } = nodes[0].instruction;
    scope.name(cpu.state, 'state');
    scope.name(cpu.memory.view, 'view');
    scope.name(cpu.memory.watched, 'watched');
    const body = this.tree(nodes[0], { owed: 0 });
    const loads = [...locals.used].map((slot) => `var ${locals.name(slot)} = state[${slot}];\n`);
    const stores = [...locals.changed].map((slot) => `state[${slot}] = ${locals.name(slot)};\n`);
    const source = functionSource(
      `region_${address.toString(16)}`,
      '',
      `var pc, owed, remaining = state[${slots.remaining}];
      if (remaining < ${nodes.length}) return ${address};
      ${loads.join('')} exit: try {\n${body}} catch {}
      ${stores.join('')} state[${slots.remaining}] = remaining - owed | 0;
      return pc;`,
    );
    return scope.evaluate(source);
  }

  /** The node and all that it dominates. */
  private tree(node: Node, arrival: Arrival): string {
    const { isLoopHead, instruction } = node;
    let source = this.instruction(node, isLoopHead ? { owed: 0 } : arrival);
    for (const join of this.joins.get(node) ?? []) {
      const joined = this.tree(join, this.arrivals.get(join) ?? arrival);
      source = `join${join.order}: {\n${source}}\n${joined}`;
    }
    if (!isLoopHead) return source;
    // No path from here to the next such check is longer than the region.
    const longest = this.nodes.length;
    return `${pay(arrival.owed)}${blockLoop(node, this.cpu, this.scope, this.locals, longest)}
      loop${node.order}: for (;;) {
      if (remaining < ${longest}) { ${leave(instruction.address, 0)} }\n${source}}\n`;
  }

  private instruction(node: Node, { owed, flagKind }: Arrival): string {
    const { instruction, edges } = node;
    const emit = new RegionEmitter(this.cpu.model, this.scope, this.locals, instruction, flagKind);
    const { flow } = emit;
    const after = { owed: owed + 1, flagKind: emit.flagKind };
    let source = emit.mayRetreat
      ? `${mark(instruction.address, owed)}\n${emit.source}`
      : emit.source;
    if (flow.kind === 'branch') {
      source += `if (${flow.condition}) {\n${this.follow(node, edges[0], after)}}\n`;
    } else if (flow.kind === 'jump' && !isKnown(flow.target)) {
      const computed = leave(`${flow.target} | 1` as Value, after.owed);
      if (edges.length === 0) return source + computed;
      source += `if (${flow.target} !== ${edges[0].address}) { ${computed} }\n`;
    }
    return source + this.follow(node, edges[edges.length - 1], after);
  }

  private follow(from: Node, { node, address, isUntranslatable }: Edge, arrival: Arrival): string {
    if (!node) return leave(isUntranslatable ? address : address | 1, arrival.owed);
    if (node.order <= from.order) return `${pay(arrival.owed)}continue loop${node.order};\n`;
    if (node.sources.length === 1) return this.tree(node, arrival);
    const agreed = this.arrivals.get(node) ?? { ...arrival };
    if (agreed.flagKind !== arrival.flagKind) agreed.flagKind = undefined;
    this.arrivals.set(node, agreed);
    return `${pay(arrival.owed - agreed.owed)}break join${node.order};\n`;
  }
}

const pay = (count: number) => (count === 0 ? '' : `remaining = remaining - ${count} | 0;\n`);
const mark = (pc: Value, owed: number) => `pc = ${pc}; owed = ${owed};`;
const leave = (pc: Value, owed: number) => `${mark(pc, owed)} break exit;\n`;

export function compileRegion(cpu: Cpu, nodes: Node[]): RegionCode {
  return new RegionWriter(cpu, nodes).compile();
}
