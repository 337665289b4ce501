// Modules in the columns of Microware's ident, which scripts depend on.
import type { ModuleReport } from '../../module/describe.js';
import { baudRates } from '../../module/field-values.js';
import { moduleAttributes, moduleLanguages, moduleTypes } from '../../module/header.js';
import { hex, printable } from '../../os9/text.js';
import { colour } from '../colour.js';

const typeNames: Record<number, string | undefined> = {
  [moduleTypes.Prgrm]: 'Prog Mod',
  [moduleTypes.Sbrtn]: 'Sub Mod',
  [moduleTypes.Data]: 'Data Mod',
  [moduleTypes.CSDData]: 'CDB Module',
  [moduleTypes.TrapLib]: 'Trap Hnlr',
  [moduleTypes.Systm]: 'System Mod',
  [moduleTypes.FlMgr]: 'File Mngr',
  [moduleTypes.Drivr]: 'Dev Drv',
  [moduleTypes.Devic]: 'Dev Descr',
};

const languageNames: Record<number, string | undefined> = {
  [moduleLanguages.Objct]: 'Object Code',
  [moduleLanguages.ICode]: 'Basic I-code',
  [moduleLanguages.PCode]: 'Pascal P-code',
  [moduleLanguages.CblCode]: 'Cobol I-code',
};

const executionLabels = [
  ['Exec off:', 'entryOffset'],
  ['Data size:', 'dataSize'],
  ['Stack size:', 'stackSize'],
  ['Init. data off:', 'initialDataOffset'],
  ['Data ref. off:', 'referencesOffset'],
] as const;

const labelWidth = 17;
const fieldWidth = 24;
const labelled = (label: string, text: string) => label.padEnd(labelWidth) + text;
const inHex = (value: number) => `$${hex(value).padEnd(8)}`;
const inDecimal = (value: number) => `#${String(value).padEnd(8)}`;
const inBoth = (value: number) => `${inHex(value)}   ${inDecimal(value)}`;
const verdict = (isGood: boolean, good: string, bad: string) =>
  isGood ? colour.good(good) : colour.bad(bad);

export function longForm(report: ModuleReport, withOffset: boolean): string[] {
  const { group, user, crc, permissions } = report;
  const crcText =
    crc === undefined
      ? colour.bad(report.fault ?? '')
      : `${inHex(crc)}   ${verdict(report.goodCrc, 'Good', 'Bad')} CRC`;
  const parityText = `${inHex(report.parity)}   ${verdict(report.goodParity, 'Good', 'Bad')} parity`;
  const lines = [
    withOffset && labelled('Offset:', inBoth(report.offset)),
    labelled('Header for:', colour.strong(printable(report.name))),
    labelled('Module size:', inBoth(report.size)),
    group !== undefined && labelled('Owner:', `${group}.${user}`),
    labelled('Module CRC:', crcText),
    labelled('Header parity:', parityText),
    labelled('Edition:', inBoth(report.edition)),
    labelled('Ty/La At/Rev', typeAndAttributes(report)),
    permissions !== undefined && labelled('Permission:', permissionText(permissions)),
    ...executionLabels.map(
      ([label, field]) => report[field] !== undefined && labelled(label, inBoth(report[field])),
    ),
    summary(report),
    ...Object.entries(report.fields ?? {}).map(([name, value]) => fieldLine(name, value)),
  ];
  return lines.filter((line) => line !== false);
}

export function quickForm(
  report: ModuleReport,
  inHexadecimal: boolean,
  withOffset: boolean,
): string {
  const digits = (value: number) => (inHexadecimal ? hex(value) : String(value));
  const number = (value: number, width: number) =>
    (inHexadecimal ? '$' : '#') + digits(value).padEnd(width);
  const { group, user = 0, crc } = report;
  const owner =
    group === undefined
      ? '6809'.padEnd(14)
      : `owner${digits(group).padStart(4)}.${digits(user).padEnd(4)}`;
  const state =
    crc === undefined
      ? colour.bad(report.fault ?? '')
      : `${verdict(report.goodCrc, 'good', 'bad')} crc #${hex(crc).padEnd(8)}`;
  return [
    withOffset ? `${number(report.offset, 8)} ` : '',
    `${printable(report.name).padEnd(16)} size ${number(report.size, 8)} ${owner}`,
    `  ed ${number(report.edition, 4)} ${state}`,
    crc === undefined || report.goodParity ? '' : colour.bad('bad parity'),
  ].join('');
}

function typeAndAttributes({
  generation,
  type,
  language,
  attributes,
  revision,
}: ModuleReport): string {
  // The 6809 packs each pair into one byte.
  const [typeLanguage, attributesRevision] =
    generation === '6809'
      ? [(type << 4) | language, attributes | revision]
      : [(type << 8) | language, (attributes << 8) | revision];
  return `${inHex(typeLanguage)}   ${inHex(attributesRevision)}`;
}

function permissionText(permissions: number): string {
  const letters = [...'?????ewr?ewr?ewr'].map((letter, place) =>
    permissions & (0x8000 >> place) ? letter : '-',
  );
  return `${inHex(permissions)}   ${letters.join('')}`;
}

function summary({ generation, byteOrder, type, language, attributes }: ModuleReport): string {
  const processor = { '68K': '68000', '6809': '6809', 'OS-9000': `OS-9000 ${byteOrder}-endian` };
  const has = (attribute: number) => generation !== '6809' && (attributes & attribute) !== 0;
  const traits = [
    type !== 0 && (typeNames[type] ?? 'Unknown Mod Type'),
    language !== 0 && (languageNames[language] ?? 'Lang Type Unknown'),
    attributes & moduleAttributes.ReEnt ? 'Sharable' : 'Nonsharable',
    has(moduleAttributes.SupStat) && 'System State Process',
    has(moduleAttributes.Ghost) && 'Sticky Module',
  ];
  // The original has no blank before a type that it does not know.
  const gap = generation === '68K' && !typeNames[type] ? '' : ' ';
  return `${processor[generation]}${gap}${traits.filter(Boolean).join(', ')}`;
}

/** Indented, so that a filter can tell our additions from the familiar lines. */
function fieldLine(name: string, value: number | string): string {
  const text =
    typeof value === 'string'
      ? `"${printable(value)}"`
      : `${inBoth(value)} ${meaning(name, value)}`;
  return `  ${name.padEnd(fieldWidth)}${text}`.trimEnd();
}

function meaning(field: string, value: number): string {
  if (field === 'baud' && value < baudRates.length) return `${baudRates[value]} baud`;
  const isControl = field.endsWith('Char') && value > 0 && value < 0x20;
  return isControl ? `^${String.fromCharCode(value + 0x40)}` : '';
}
