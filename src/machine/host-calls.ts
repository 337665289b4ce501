/** The line-A opcodes by which guest code calls the emulator, as src/guest/hostcalls.d has them. */
export const hostCalls = {
  H$Kernel: 0xaf00,
  H$Stub: 0xaf01,
  H$Return: 0xaf02,

  H$RomPut: 0xaf10,
  H$RomStop: 0xaf12,
  H$RomFault: 0xaf13,

  H$ConIrq: 0xaf20,
  H$ConRead: 0xaf21,
  H$ConWrite: 0xaf22,
  H$ConGet: 0xaf23,
  H$ConSet: 0xaf24,
  H$ConSignal: 0xaf25,

  H$DskInit: 0xaf30,
  H$DskRead: 0xaf31,
  H$DskWrite: 0xaf32,
  H$DskGet: 0xaf33,
  H$DskSet: 0xaf34,

  H$ClkStart: 0xaf40,
  H$ClkAck: 0xaf41,
  H$ClkTime: 0xaf42,
} as const;

export type HostCall = keyof typeof hostCalls;
