import { variable, type Code } from '../code.js';

/** What generated code refers to by name. */
export class Scope {
  private readonly names = new Map<unknown, Code>();
  /** Whether the code refers to nothing but `shared`. */
  usesOnlyShared = true;

  constructor(private readonly shared: Record<string, unknown> = {}) {}

  name(value: unknown, suggested = `helper${this.names.size}`): Code {
    let name = this.names.get(value);
    if (name === undefined) {
      const sharedName = Object.keys(this.shared).find((key) => this.shared[key] === value);
      this.usesOnlyShared &&= sharedName !== undefined;
      this.names.set(value, (name = variable(sharedName ?? suggested)));
    }
    return name;
  }

  evaluate<Result>(expression: string): Result {
    const parameters = [...this.names.values(), `'use strict'; return ${expression}`];
    const create = Reflect.construct(Function, parameters) as (...values: unknown[]) => Result;
    return create(...this.names.keys());
  }
}

/** The name shows in profiles. The parentheses make V8 compile the function at once. */
export function functionSource(name: string, parameters: string, body: string): string {
  return `(function ${name}(${parameters}) {\n${body}})`;
}
