import type { SourceLine } from './source.js';
import { external, sameValue, type Value } from './value.js';

export interface SymbolEntry {
  value: Value;
  isGlobal: boolean;
  /** Made by `set`, and so open to change. */
  isVariable: boolean;
  /** Absent for a symbol from the command line. */
  line?: SourceLine;
}

/** The symbols of one pass. A name not yet defined has the value that the last pass gave it. */
export class SymbolTable {
  readonly entries = new Map<string, SymbolEntry>();
  private readonly usedEarly = new Set<string>();

  constructor(private readonly earlier?: ReadonlyMap<string, SymbolEntry>) {}

  valueOf(name: string): Value {
    const entry = this.entries.get(name);
    if (entry) return entry.value;
    this.usedEarly.add(name);
    return this.earlierValue(name);
  }

  /** A symbol that was used with another value than it ended with: the pass must be repeated. */
  unsettled(): string | undefined {
    for (const name of this.usedEarly) {
      const value = this.entries.get(name)?.value ?? external(name);
      if (!sameValue(value, this.earlierValue(name))) return name;
    }
    return undefined;
  }

  private earlierValue(name: string): Value {
    return this.earlier?.get(name)?.value ?? external(name);
  }
}
