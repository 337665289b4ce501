// The ways to a module, for the manifest and the command line alike.
import { createDescriptor, createInit, type Fields } from '../module/create.js';
import type { DeviceClass } from '../module/descriptor.js';
import { buildModule, type BuiltModule, type ModuleRequest } from './build-module.js';

export type ModuleSettings = Omit<ModuleRequest, 'inputs'> & { name: string };

export type Origin =
  | { sources: readonly string[] }
  | { data: string }
  | { raw: string }
  | { init: Fields; memory?: readonly Fields[] }
  | { descriptor: DeviceClass; fields?: Fields };

export function makeModule(origin: Origin, settings: ModuleSettings): BuiltModule {
  if ('sources' in origin) return buildModule({ ...settings, inputs: origin.sources });
  const module = fromFields(origin as never, settings);
  return { module, name: settings.name, map: '', listing: '', diagnostics: [] };
}

function fromFields(origin: Extract<Origin, { init: Fields } | { descriptor: DeviceClass }>, settings: ModuleSettings) {
  const { name, owner, edition, revision } = settings;
  const header = Object.fromEntries(
    Object.entries({ ...owner, edition, revision }).filter(([, value]) => value !== undefined),
  ) as Fields;
  return 'init' in origin
    ? createInit({ ...header, ...origin.init }, origin.memory)
    : createDescriptor(name, origin.descriptor, { ...header, ...origin.fields });
}
