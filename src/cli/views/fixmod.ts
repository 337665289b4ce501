import type { Fix } from '../../module/fix.js';
import { describeFault, isGood, type Module } from '../../module/scan.js';
import { printable } from '../../os9/text.js';
import { colour } from '../colour.js';

const heading = (module: Module) => `Module: ${printable(module.name)}`;

export function checkLine(module: Module): string {
  const state = isGood(module)
    ? colour.good('good parity and CRC')
    : colour.bad(describeFault(module) ?? '');
  return `${heading(module)} - ${state}`;
}

export function fixLine({ module, bytes }: Fix): string {
  const { generation, header } = module;
  if (Buffer.compare(module.bytes, bytes) === 0) return checkLine(module);
  const parity = generation.read(bytes).parity === header.parity ? '' : ' - Fixing header parity';
  return `${heading(module)}${parity} - Fixing module CRC`;
}
