import type { Choice } from './instructions/assemble-instruction.js';
import { limits } from './limits.js';
import { SourceError } from './source.js';

/** A piece of a line and where it starts, counting from 0. */
export interface Field {
  text: string;
  column: number;
}

/** A line split into its fields. Only the operation knows whether `operands` is a comment. */
export interface Statement {
  /** As written, valid or not: lines in a skipped conditional may hold anything. */
  label?: string;
  isGlobal: boolean;
  /** As written, size included; empty on a line without one. */
  operation: Field;
  /** The operation in lower case, split at its dot. */
  mnemonic: string;
  suffix: string;
  operands: Field[];
  /** All that follows the operation. */
  rest: Field;
  /** An instruction's form and parsed operands, once a pass has worked them out. */
  choice?: Choice;
}

export const symbolPattern = /[A-Za-z_@][\w@$.]*/;
const wholeSymbol = new RegExp(`^${symbolPattern.source}$`);

export function isSymbolName(text: string): boolean {
  return wholeSymbol.test(text);
}

const head =
  /^(?:(?<label>[^ \t:*;#][^ \t:;]*|[ \t]+[\w@$.]+(?=:))(?<colon>:*))?(?<gap>[ \t]*)(?<operation>[^ \t*;#(]*)[ \t]*/;

/** Form feeds, which part the pages of old sources, and the no-break spaces of pasted text. */
const oddBlank = /\f|\xc2?\xa0/;

function withPlainBlanks(text: string): string {
  const blankOrQuoted = new RegExp(`(${oddBlank.source})|${quotedPattern.source}`, 'g');
  return text.replace(blankOrQuoted, (all, blank?: string) =>
    blank ? ' '.repeat(all.length) : all,
  );
}

export function parseStatement(text: string): Statement {
  const line = oddBlank.test(text) ? withPlainBlanks(text) : text;
  const match = head.exec(line) as RegExpExecArray;
  const { label, colon, gap, operation } = match.groups as Record<string, string | undefined>;
  const column = (label ?? '').length + (colon ?? '').length + (gap ?? '').length;
  const [mnemonic, ...suffix] = (operation ?? '').toLowerCase().split('.');
  const rest = { text: line.slice(match[0].length), column: match[0].length };
  return {
    label: label?.trim().replace(/^=/, ''),
    isGlobal: Boolean(colon),
    operation: { text: operation ?? '', column },
    mnemonic,
    suffix: suffix.join('.'),
    operands: operation && rest.text.length <= limits.lineLength ? splitList(rest) : [],
    rest,
  };
}

/** A quoted string. Within double quotes, a backslash takes the next character as it is. */
export const quotedPattern = /'''|'[^']*'|"(?:\\.|[^"\\])*"/;
const quoted = new RegExp(quotedPattern.source, 'y');

export const anyQuoted = new RegExp(quotedPattern.source, 'g');
const wholeQuoted = new RegExp(`^(?:${quotedPattern.source})$`);

export function isQuoted(text: string): boolean {
  return wholeQuoted.test(text);
}

export function unquote(text: string): string {
  const inner = text.slice(1, -1);
  return text.startsWith('"') ? inner.replace(/\\(.)/g, '$1') : inner;
}

/** Splits at the commas outside quotes, and stops at the blank before a comment. */
export function splitList({ text, column }: Field, insideBrackets = false): Field[] {
  const fields: Field[] = [];
  let [start, position, depth] = [0, 0, 0];
  for (; position < text.length && !' \t;'.includes(text[position]); position++) {
    const character = text[position];
    if (character === '"' || character === "'") {
      quoted.lastIndex = position;
      if (quoted.test(text)) position = quoted.lastIndex - 1;
    } else if ('([{'.includes(character)) depth++;
    else if (')]}'.includes(character)) depth--;
    else if (character === ',' && (depth <= 0 || insideBrackets)) {
      fields.push({ text: text.slice(start, position), column: column + start });
      start = position + 1;
    }
  }
  if (position > 0) fields.push({ text: text.slice(start, position), column: column + start });
  return fields;
}

export function subfield({ text, column }: Field, start: number, end?: number): Field {
  return { text: text.slice(start, end), column: column + start };
}

/** The operands, of which there must be from `least` to `most`. */
export function operandsOf(statement: Statement, least: number, most = least): Field[] {
  const { operands, mnemonic, rest } = statement;
  if (operands.length >= least && operands.length <= most) return operands;
  const range = most === Infinity ? `${least} or more` : `${least} to ${most}`;
  const wanted = `${least === most ? least : range} operand${most === 1 ? '' : 's'}`;
  throw new SourceError(`${mnemonic} takes ${wanted}`, (operands.at(most) ?? rest).column);
}
