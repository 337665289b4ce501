const virtualDrivers = ['console', 'disk', 'clock'] as const;

export type VirtualDriver = (typeof virtualDrivers)[number];

/** Which of our drivers a module is, under whatever name. Each carries a mark in its code. */
export function virtualDriverKind(module: Uint8Array): VirtualDriver | undefined {
  const bytes = Buffer.from(module.buffer, module.byteOffset, module.length);
  return virtualDrivers.find((kind) => bytes.includes(`os9kit virtual ${kind}\0`));
}
