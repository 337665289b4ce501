import type { FunctionName } from '../core/functions.js';
import { setSlot, slot } from '../core/layout.js';
import type { Cpu } from '../cpu.js';
import { assign, local, type Local } from '../wasm/instructions.js';
import { Callees } from '../wasm/module.js';
import { Locals } from '../wasm/writer.js';

/** What the parts of a region share. It keeps the `slots` that it uses in locals. */
export class RegionScope {
  readonly locals = new Locals(1);
  /** Where to go on after leaving the region. */
  readonly pc = local(0);
  /** Instructions run but not taken off `remaining`, on leaving the region. */
  readonly owed = this.locals.add();
  readonly remaining = this.locals.add();

  private readonly used = new Map<number, Local>();
  private readonly changed = new Set<number>();

  constructor(
    readonly cpu: Cpu,
    readonly callees = new Callees<FunctionName>(),
  ) {}

  read(index: number): Local {
    const variable = this.used.get(index) ?? this.locals.add();
    this.used.set(index, variable);
    return variable;
  }

  change(index: number): Local {
    this.changed.add(index);
    return this.read(index);
  }

  loadAll(): string {
    return [...this.used].map(([index, variable]) => assign(variable, slot(index))).join('');
  }

  storeChanged(): string {
    return [...this.changed].map((index) => setSlot(index, this.read(index))).join('');
  }
}
