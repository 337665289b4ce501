import { diagnosticHeading } from '../../src/os9/diagnostic.js';
import { buildModule } from '../../src/project/build-module.js';

/** The module that an r68 source makes, named after its psect. `options` are buildModule's. */
export function assembleModule(source, options = {}) {
  const inputs = [{ name: 'test.a', content: source }];
  const { module, diagnostics } = buildModule({ inputs, ...options });
  if (module) return module;
  const lines = diagnostics.map((each) => `${diagnosticHeading(each)}\n${each.source ?? ''}`);
  throw new Error(lines.join('\n'));
}
