export const cpuModels = [
  '68000',
  '68010',
  '68020',
  '68030',
  '68040',
  '68060',
  '68070',
  'cpu32',
  'cpu32+',
] as const;

export type CpuModel = (typeof cpuModels)[number];

/** The models that have some instruction or property. */
export type Family = readonly CpuModel[];

export const cpu32: Family = ['cpu32', 'cpu32+'];
export const from68040: Family = ['68040', '68060'];
export const from68020: Family = ['68020', '68030', ...from68040];
export const from68020AndCpu32: Family = [...from68020, ...cpu32];
export const from68010: Family = ['68010', ...from68020AndCpu32];
export const withMasterStack: Family = ['68020', '68030', '68040'];

/** The address bits that reach the bus, as a signed mask. */
export function addressMask(model: CpuModel): number {
  return from68020AndCpu32.includes(model) ? -1 : 0xffffff;
}

/** Whether a word or long at an odd address is an address error. */
export function needsAlignment(model: CpuModel): boolean {
  return !from68020.includes(model) && model !== 'cpu32+';
}
