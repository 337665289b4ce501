import { isKnown, type Value } from './encoding.js';
import { assign, beginIf, beginLoop, end, jump, local, type Local } from './instructions.js';
import type { WasmFunction } from './module.js';

/** Numbers the locals of a function as they are first used. Each one costs time at every branch. */
export class Locals {
  count: number;
  private readonly temporaries: Local[] = [];

  constructor(readonly parameters: number) {
    this.count = parameters;
  }

  add(): Local {
    return local(this.count++);
  }

  /** The writers of one function's parts share these. */
  temporary(index: number): Local {
    return (this.temporaries[index] ??= this.add());
  }

  functionOf(body: string): WasmFunction {
    return { parameters: this.parameters, locals: this.count, body };
  }
}

/** Collects the statements of a function, or of a part of one. */
export class Writer {
  body = '';
  /** How many blocks it has open. */
  protected depth = 0;
  private readonly kept: Value[] = [];

  constructor(readonly locals: Locals) {}

  add(statement: string): void {
    this.body += statement;
  }

  declare(value: Value): Local {
    const variable = this.locals.temporary(this.kept.length);
    this.kept.push(variable);
    this.assign(variable, value);
    return variable;
  }

  assign(variable: Local, value: Value): void {
    this.add(assign(variable, value));
  }

  /** Works the value out here, once. */
  keep(value: Value): Value {
    return isKnown(value) || this.kept.includes(value) ? value : this.declare(value);
  }

  when(condition: Value, body: () => void): void {
    this.nest(beginIf(condition), body);
  }

  /** `then` if the condition holds, and only then is what it emits run. */
  select(condition: Value, then: () => Value, otherwise: Value): Value {
    if (isKnown(condition)) return condition ? then() : otherwise;
    const result = this.declare(otherwise);
    this.when(condition, () => this.assign(result, then()));
    return result;
  }

  repeatWhile(condition: Value, body: () => void): void {
    const round = () => {
      body();
      this.add(jump(1));
    };
    this.nest(beginLoop, () => this.when(condition, round));
  }

  finished(): WasmFunction {
    return this.locals.functionOf(this.body);
  }

  private nest(opening: string, body: () => void): void {
    this.add(opening);
    this.depth++;
    body();
    this.depth--;
    this.add(end);
  }
}
