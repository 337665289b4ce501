import type { SourceLine } from './source.js';
import { external, sameValue, type Value } from './value.js';

export interface SymbolEntry {
  value: Value;
  /** What a use before the definition gets, where that is not `value`. */
  valueAhead?: Value;
  isGlobal: boolean;
  /** Made by `set`, and so open to change. */
  isVariable: boolean;
  /** Absent for a symbol from the command line. */
  line?: SourceLine;
}

/** The symbols of one pass. A name not yet defined has the value that the last pass gave it. */
export class SymbolTable {
  readonly entries = new Map<string, SymbolEntry>();
  /** How often a name was used before its definition, or without one. */
  earlyUses = 0;
  private readonly usedEarly = new Set<string>();

  constructor(private readonly earlier?: ReadonlyMap<string, SymbolEntry>) {}

  valueOf(name: string): Value {
    const entry = this.entries.get(name);
    if (entry) return entry.value;
    this.usedEarly.add(name);
    this.earlyUses++;
    return aheadOf(name, this.earlier);
  }

  /** A symbol that was used with another value than it ended with: the pass must be repeated. */
  unsettled(): string | undefined {
    for (const name of this.usedEarly) {
      const value = aheadOf(name, this.entries);
      if (!sameValue(value, aheadOf(name, this.earlier))) return name;
    }
    return undefined;
  }

  /** Whether a `set` further on defines the name. */
  isSetLater(name: string): boolean {
    return !this.entries.has(name) && (this.earlier?.get(name)?.isVariable ?? false);
  }
}

function aheadOf(name: string, entries?: ReadonlyMap<string, SymbolEntry>): Value {
  const entry = entries?.get(name);
  return entry?.valueAhead ?? entry?.value ?? external(name);
}
