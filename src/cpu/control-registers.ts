import {
  from68010,
  from68020,
  from68040,
  withMasterStack,
  type CpuModel,
  type Family,
} from './models.js';

interface ControlRegister {
  name: string;
  models: Family;
  /** Where the CPU keeps it, if it has an effect. The others only hold a value. */
  property?: 'usp' | 'ssp' | 'msp' | 'vbr';
  /** The bits that exist. */
  mask?: number;
}

/** By their code in MOVEC. */
export const controlRegisters: Record<number, ControlRegister | undefined> = {
  0x000: { name: 'sfc', models: from68010, mask: 7 },
  0x001: { name: 'dfc', models: from68010, mask: 7 },
  0x002: { name: 'cacr', models: from68020 },
  0x003: { name: 'tc', models: from68040 },
  0x004: { name: 'itt0', models: from68040 },
  0x005: { name: 'itt1', models: from68040 },
  0x006: { name: 'dtt0', models: from68040 },
  0x007: { name: 'dtt1', models: from68040 },
  0x008: { name: 'buscr', models: ['68060'] },
  0x800: { name: 'usp', models: from68010, property: 'usp' },
  0x801: { name: 'vbr', models: from68010, property: 'vbr' },
  0x802: { name: 'caar', models: ['68020', '68030'] },
  0x803: { name: 'msp', models: withMasterStack, property: 'msp' },
  0x804: { name: 'isp', models: withMasterStack, property: 'ssp' },
  0x805: { name: 'mmusr', models: ['68040'] },
  0x806: { name: 'urp', models: from68040 },
  0x807: { name: 'srp', models: from68040 },
  0x808: { name: 'pcr', models: ['68060'] },
};

export function controlRegisterAt(code: number, model: CpuModel): ControlRegister | undefined {
  const register = controlRegisters[code];
  return register?.models.includes(model) ? register : undefined;
}
