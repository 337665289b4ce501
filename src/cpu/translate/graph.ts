// Chooses the instructions of a region and works out the shape of their control flow.
import { isKnown } from '../code.js';
import type { Cpu } from '../cpu.js';
import { flagKinds } from '../flags.js';
import { decodeAt, type PlacedInstruction } from '../table/decode.js';
import type { Semantics } from '../table/form.js';
import { RegionEmitter, type Flow } from './region-emitter.js';
import { RegionScope } from './region-scope.js';

/** An edge without a node leaves the region. */
export interface Edge {
  address: number;
  node?: Node;
  /** The instruction there is one that only the interpreter runs. */
  isUntranslatable?: boolean;
}

/** One instruction. That of an inlined subroutine has a node for each call of it. */
export interface Node {
  instruction: PlacedInstruction;
  /** A branch's target comes before its fall-through. A computed jump may have no edge. */
  edges: Edge[];
  /** Its place in reverse postorder, in which only the edges that close loops go backward. */
  order: number;
  /** The nodes with a forward edge to it. */
  sources: Node[];
  dominator?: Node;
  isLoopHead: boolean;
}

export interface Limits {
  instructions: number;
  /** How worthwhile it is to take in the code at a jump's target; 0 leaves it out. */
  worth(address: number): number;
}

const deepestInlining = 3;

/** An edge yet to be followed, with the return addresses of the inlined calls that it is in. */
interface Lead {
  edge: Edge;
  returns: readonly number[];
  worth: number;
}

function leadsOf(flow: Flow, next: number, returns: readonly number[], limits: Limits): Lead[] {
  const lead = (address: number, inside = returns, worth = limits.worth(address)) => ({
    edge: { address },
    returns: inside,
    worth,
  });
  if (flow.kind === 'branch') return [lead(flow.target), lead(next)];
  if (flow.kind !== 'jump') return [lead(next, returns, Infinity)];
  const { target, purpose } = flow;
  if (purpose === 'return') return returns.length > 0 ? [lead(returns[0], returns.slice(1))] : [];
  if (!isKnown(target)) return [];
  if (purpose !== 'call') return [lead(target)];
  const inlines = returns.length < deepestInlining && !returns.includes(next);
  return [inlines ? lead(target, [next, ...returns]) : lead(target, [], 0)];
}

const straightOn: Flow = { kind: 'next' };
/** Semantics that were seen to go straight on. Where they cannot be translated, the region leaves. */
const straightSemantics = new Set<Semantics>();

function flowOf(instruction: PlacedInstruction, trial: RegionScope): Flow {
  if (straightSemantics.has(instruction.semantics)) return straightOn;
  // Flags of a known kind take the least code, which is thrown away here.
  const { flow } = new RegionEmitter(trial, instruction, 0, flagKinds.difference);
  const mayBranch = instruction.operands.some(({ kind }) => kind === 'target');
  if (flow.kind === 'next' && !mayBranch) straightSemantics.add(instruction.semantics);
  return flow;
}

/** Follows the worthiest edges first, until the region is full. */
function explore(cpu: Cpu, address: number, limits: Limits): Node | undefined {
  const nodes = new Map<string, Node>();
  const trial = new RegionScope(cpu);
  const entry: Edge = { address };
  const leads: Lead[] = [{ edge: entry, returns: [], worth: Infinity }];
  for (let lead = leads.pop(); lead; lead = leads.pop()) {
    const { edge, returns, worth } = lead;
    if (worth === 0) continue;
    const key = [edge.address, ...returns].join();
    edge.node = nodes.get(key);
    if (edge.node || nodes.size >= limits.instructions) continue;
    const instruction = decodeAt(cpu.model, cpu.memory.bytes, edge.address);
    const flow = instruction && flowOf(instruction, trial);
    edge.isUntranslatable = !flow || flow.kind === 'untranslatable';
    if (!instruction || !flow || edge.isUntranslatable) continue;
    const further = leadsOf(flow, instruction.next, returns, limits);
    const edges = further.map((next) => next.edge);
    edge.node = { instruction, edges, order: -1, sources: [], isLoopHead: false };
    nodes.set(key, edge.node);
    leads.push(...further);
    if (flow.kind !== 'next') leads.sort((one, other) => one.worth - other.worth);
  }
  return entry.node;
}

function inReversePostorder(entry: Node): Node[] {
  const finished: Node[] = [];
  const seen = new Set<Node>();
  const visit = (node: Node) => {
    seen.add(node);
    for (const edge of node.edges) if (edge.node && !seen.has(edge.node)) visit(edge.node);
    finished.push(node);
  };
  visit(entry);
  return finished.reverse();
}

function commonDominator(one: Node, other: Node): Node {
  while (one !== other) {
    if (one.order > other.order) one = one.dominator ?? other;
    else other = other.dominator ?? one;
  }
  return one;
}

/** The nodes of the region that starts at `address`, in order; none if it cannot be translated. */
export function buildGraph(cpu: Cpu, address: number, limits: Limits): Node[] {
  const entry = explore(cpu, address, limits);
  const nodes = entry ? inReversePostorder(entry) : [];
  nodes.forEach((node, order) => (node.order = order));
  for (const node of nodes) {
    if (node !== entry) node.dominator = node.sources.reduce(commonDominator);
    for (const edge of node.edges) {
      if (!edge.node) continue;
      if (edge.node.order > node.order) edge.node.sources.push(node);
      else if (commonDominator(edge.node, node) === edge.node) edge.node.isLoopHead = true;
      // A loop with two ways in cannot be written as a WebAssembly loop, so this edge leaves.
      else edge.node = undefined;
    }
  }
  return nodes;
}
