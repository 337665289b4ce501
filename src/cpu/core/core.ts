import type { CpuModel } from '../models.js';
import { encodeModule, type Callees, type WasmFunction } from '../wasm/module.js';
import {
  compile,
  instantiate,
  type Callable,
  type FunctionTable,
  type LinearMemory,
} from '../wasm/runtime.js';
import { coreBytes, only68000 } from './bytes.js';
import {
  fixedPlaces,
  type CoreFunction,
  type FunctionName,
  type HostFunction,
} from './functions.js';

export type Host = Record<HostFunction, (...values: number[]) => number | void>;

/** Growing the table takes time by its size. */
const placesPerGrowth = 512;

let coreModule: object | undefined;

/** One CPU's WebAssembly: the core, and the handlers and regions that are added as it runs. */
export class Core {
  readonly functions: Record<CoreFunction, Callable>;
  readonly table: FunctionTable;
  private readonly importable: object;
  private readonly freePlaces: number[] = [];

  constructor(model: CpuModel, memory: LinearMemory, host: Host) {
    coreModule ??= compile(coreBytes());
    const env = { ...host, memory };
    const exports = instantiate<Core['functions'] & Pick<Core, 'table'>>(coreModule, env);
    this.functions = exports;
    this.table = exports.table;
    this.importable = { ...env, ...exports };
    if (model === '68000') return;
    const unlisted = this.table.get(fixedPlaces.unlisted);
    for (let index = 0; index < only68000; index++) {
      this.table.set(fixedPlaces.firstHandler + index, unlisted);
    }
  }

  /** Makes a module of the functions, and gives their places in the table. */
  add(functions: WasmFunction[], callees: Callees<FunctionName>): number[] {
    const imports = callees.list;
    const exports = Object.fromEntries(
      functions.map((_, index) => [index, imports.length + index]),
    );
    const module = compile(encodeModule({ imports, functions, exports }));
    const added = instantiate<Record<number, Callable>>(module, this.importable);
    return functions.map((_, index) => {
      const place = this.freePlaces.pop() ?? this.grow();
      this.table.set(place, added[index]);
      return place;
    });
  }

  remove(place: number): void {
    this.table.set(place, null);
    this.freePlaces.push(place);
  }

  private grow(): number {
    const first = this.table.grow(placesPerGrowth);
    for (let place = this.table.length - 1; place > first; place--) this.freePlaces.push(place);
    return first;
  }
}
