import type { Handler } from './emit/handler-emitter.js';
import type { CpuModel } from './models.js';

type Prebuild = (model: CpuModel, shared: Record<string, unknown>) => Map<number, Handler>;

/**
 * Handlers by `handlerKey` that need not be generated at run time. Here there are none. In the
 * bundle, scripts/prebuild-handlers.js puts the common ones in this file's place.
 */
export const prebuiltHandlers: Prebuild = () => new Map();
