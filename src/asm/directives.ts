import type { FieldSize } from '../module/object.js';
import { roundUp } from '../os9/numbers.js';
import { toLatin1 } from '../os9/text.js';
import { constant, constantIn, evaluate } from './evaluate.js';
import { parseExpression } from './expression.js';
import { limits } from './limits.js';
import type { Pass } from './pass.js';
import { SourceError } from './source.js';
import { type Field, isQuoted, operandsOf, type Statement, unquote } from './statement.js';
import { absolute, add, inSection, sectionOf } from './value.js';

type Directive = (pass: Pass, statement: Statement) => void;

const unitSizes = new Map<string, FieldSize>([
  ['', 2],
  ['b', 1],
  ['w', 2],
  ['l', 4],
  ['sb', 1],
  ['sw', 2],
  ['sl', 4],
]);

const largestStorage = 0x7fffffff;
const largestAlignment = 0x10000;

function unitSize({ suffix, mnemonic, operation }: Statement): FieldSize {
  const size = unitSizes.get(suffix);
  if (!size) throw new SourceError(`${mnemonic} takes .b, .w or .l`, operation.column);
  return size;
}

/** Words and long words lie at even addresses. */
const boundaryOf = (size: FieldSize) => Math.min(size, 2);

const soleExpression = (statement: Statement) => parseExpression(operandsOf(statement, 1)[0]);

/** The bytes that a statement's count of units takes, when there is `room` for them. */
function byteCount(pass: Pass, statement: Statement, room: number): number {
  const size = unitSize(statement);
  const most = Math.max(Math.floor(room / size), 0);
  return size * constantIn(pass, soleExpression(statement), [0, most], 'the count');
}

export function requirePsect(pass: Pass, { mnemonic, operation }: Statement): void {
  if (pass.inPsect) return;
  const cure = pass.psect ? 'move it before the last ends' : 'put a psect line before it';
  pass.error(`${mnemonic} is outside the psect; ${cure}`, operation.column);
  // One such error says it all.
  pass.inPsect = true;
}

function requireVsect(pass: Pass, { mnemonic, operation }: Statement): void {
  if (pass.vsect) return;
  pass.error(`${mnemonic} belongs in a vsect; dz reserves bytes in the code`, operation.column);
}

function requireLabel({ label, mnemonic, operation }: Statement): string {
  if (label !== undefined) return label;
  throw new SourceError(`${mnemonic} needs a label in the first column`, operation.column);
}

function psect(pass: Pass, statement: Statement): void {
  if (pass.psect) throw new SourceError('a source has one psect only', statement.operation.column);
  pass.inPsect = true;
  pass.psect = {
    name: 'program',
    typeLanguage: 0,
    attributesRevision: 0,
    edition: 0,
    stackSize: 0,
    entry: 0,
  };
  if (statement.operands.length === 0 || statement.rest.text.startsWith('*')) return;
  const [name, type, attributes, edition, stack, entry, trapEntry] = operandsOf(statement, 6, 7);
  const word = (field: Field, what: string) =>
    constantIn(pass, parseExpression(field), [-0x8000, 0xffff], what) & 0xffff;
  pass.psect = {
    name: name.text,
    typeLanguage: word(type, 'the type and language'),
    attributesRevision: word(attributes, 'the attributes and revision'),
    edition: word(edition, 'the edition'),
    stackSize: constantIn(pass, parseExpression(stack), [0, largestStorage], 'the stack size'),
    entry: entryOffset(pass, entry),
    trapEntry: trapEntry && entryOffset(pass, trapEntry),
  };
}

function entryOffset(pass: Pass, field: Field): number {
  const expression = parseExpression(field);
  const value = evaluate(pass, expression);
  if (sectionOf(value) !== 'code') return constant(pass, expression);
  if (value.offset % 2 !== 0) pass.warn('the entry is at an odd address; align it', field.column);
  return value.offset;
}

function vsect(pass: Pass, statement: Statement): void {
  if (pass.vsect) pass.error('the vsect before this has no ends', statement.operation.column);
  pass.vsect = statement.operands.at(0)?.text.toLowerCase() === 'remote' ? 'remote' : 'near';
  pass.begin(statement);
}

function endSection(pass: Pass, statement: Statement): void {
  pass.begin(statement);
  if (pass.vsect) pass.vsect = undefined;
  else pass.inPsect = false;
}

function equ(pass: Pass, statement: Statement): void {
  requireLabel(statement);
  pass.define(statement, evaluate(pass, soleExpression(statement)));
}

function set(pass: Pass, statement: Statement): void {
  const label = requireLabel(statement);
  const expression = soleExpression(statement);
  const isEarly = expression.kind === 'symbol' && pass.symbols.isSetLater(expression.name);
  pass.define(statement, evaluate(pass, expression), true);
  // r68 has two passes only, so lines before this one see a copy of what was still undefined.
  const entry = pass.symbols.entries.get(label);
  if (!isEarly || !entry) return;
  entry.valueAhead = absolute(0);
  const message = `"${expression.name}" is set further on, so earlier lines see "${label}" as 0`;
  pass.warn(message, expression.column);
}

function defineConstants(pass: Pass, statement: Statement): void {
  const size = unitSize(statement);
  requirePsect(pass, statement);
  pass.begin(statement, boundaryOf(size));
  for (const field of operandsOf(statement, 1, Infinity)) {
    if (isQuoted(field.text) && (size === 1 || field.text.startsWith('"'))) {
      const bytes = toLatin1(unquote(field.text));
      pass.output.bytes(bytes);
      pass.output.zeros(roundUp(bytes.length, size) - bytes.length);
    } else {
      const signed = statement.suffix.startsWith('s');
      pass.emit(evaluate(pass, parseExpression(field)), size, field.column, { signed });
    }
  }
}

function defineZeros(pass: Pass, statement: Statement): void {
  requirePsect(pass, statement);
  pass.begin(statement, boundaryOf(unitSize(statement)));
  pass.output.zeros(byteCount(pass, statement, limits.sectionSize - pass.output.length));
}

function defineStorage(pass: Pass, statement: Statement): void {
  requireVsect(pass, statement);
  const start = roundUp(pass.reserved[pass.storage], boundaryOf(unitSize(statement)));
  pass.define(statement, inSection(pass.storage, start));
  pass.reserved[pass.storage] = start + byteCount(pass, statement, largestStorage - start);
}

/** The label stays external: the linker places the block. */
function common(pass: Pass, statement: Statement): void {
  requireVsect(pass, statement);
  pass.commons.push({
    name: requireLabel(statement),
    kind: pass.vsect === 'remote' ? 'remoteCommon' : 'common',
    value: byteCount(pass, { ...statement, suffix: statement.suffix || 'b' }, largestStorage),
  });
}

function align(pass: Pass, statement: Statement): void {
  const field = statement.operands.at(0);
  let boundary = 2;
  // A comment may stand where the boundary would.
  if (field && (/^[\d$%(]/.test(field.text) || pass.symbols.entries.has(field.text))) {
    boundary = constantIn(pass, parseExpression(field), [1, largestAlignment], 'the boundary');
    if ((boundary & (boundary - 1)) !== 0) {
      throw new SourceError(`the boundary must be a power of two, not ${boundary}`, field.column);
    }
  }
  pass.align(boundary);
  pass.begin(statement);
}

function org(pass: Pass, statement: Statement): void {
  pass.offsetCounter = evaluate(pass, soleExpression(statement));
  pass.define(statement, pass.offsetCounter);
}

function offsetUp(pass: Pass, statement: Statement): void {
  const size = unitSize(statement);
  if (size > 1) moveOffset(pass, pass.offsetCounter.offset & 1);
  pass.define(statement, pass.offsetCounter);
  moveOffset(pass, size * constant(pass, soleExpression(statement)));
}

function offsetDown(pass: Pass, statement: Statement): void {
  const size = unitSize(statement);
  moveOffset(pass, -size * constant(pass, soleExpression(statement)));
  if (size > 1) moveOffset(pass, -(pass.offsetCounter.offset & 1));
  pass.define(statement, pass.offsetCounter);
}

function moveOffset(pass: Pass, distance: number): void {
  pass.offsetCounter = add(pass.offsetCounter, absolute(distance));
}

function fail(pass: Pass, { rest, operation }: Statement): void {
  pass.error(rest.text.trim() || 'fail', operation.column);
}

/** These shape r68's printed pages, and generate nothing. */
const pageLayout: Directive = (pass, statement) => pass.begin(statement);

export const directives: ReadonlyMap<string, Directive> = new Map([
  ['psect', psect],
  ['vsect', vsect],
  ['ends', endSection],
  ['endsect', endSection],
  ['equ', equ],
  ['set', set],
  ['dc', defineConstants],
  ['dz', defineZeros],
  ['ds', defineStorage],
  ['com', common],
  ['align', align],
  ['org', org],
  ['do', offsetUp],
  ['lo', offsetDown],
  ['fail', fail],
  ...['nam', 'ttl', 'pag', 'page', 'spc', 'opt'].map((name) => [name, pageLayout] as const),
]);
