import { requirePsect } from '../directives.js';
import type { Pass } from '../pass.js';
import { SourceError } from '../source.js';
import { operandsOf, type Statement } from '../statement.js';
import { Encoder } from './encoder.js';
import type { Form } from './form.js';
import { type Operand, parseOperand } from './operand.js';
import type { Processor } from './processors.js';

export interface Choice {
  form: Form;
  operands: Operand[];
}

export function assembleInstruction(
  pass: Pass,
  statement: Statement,
  forms: readonly Form[],
): void {
  const { mnemonic, suffix, operation } = statement;
  requirePsect(pass, statement);
  pass.begin(statement, 2);
  if (pass.vsect) {
    throw new SourceError(`${mnemonic} is inside a vsect; close that with ends`, operation.column);
  }
  const { form, operands } = (statement.choice ??= choose(
    statement,
    forms,
    pass.options.processor,
  ));
  const encoder = new Encoder(pass, suffix || form.sizes[0], suffix !== '');
  if (form.family) encoder.require(form.family, `this ${mnemonic}`, operation.column);
  form.encode(encoder, ...operands);
}

function choose(statement: Statement, forms: readonly Form[], processor?: Processor): Choice {
  const { suffix, mnemonic, operation } = statement;
  const counts = forms.map((form) => form.operands.length);
  // What follows an instruction that can do without operands is a comment.
  const isBare = counts.includes(0) && !statement.rest.text.startsWith('#');
  const fields = isBare ? [] : operandsOf(statement, Math.min(...counts), Math.max(...counts));
  const operands = fields.map(parseOperand);
  let fitting = forms.filter((form) => form.operands.length === operands.length);
  for (const [index, operand] of operands.entries()) {
    fitting = fitting.filter((form) => form.operands[index](operand));
    if (fitting.length > 0) continue;
    const place = operands.length === 1 ? 'its' : `its ${['first', 'second', 'third'][index]}`;
    const message = `${mnemonic} cannot have ${fields[index].text} as ${place} operand`;
    throw new SourceError(message, operand.column);
  }
  const sized = fitting.filter(({ sizes }) => suffix.length <= 1 && sizes.includes(suffix));
  if (sized.length === 0) {
    const sizes = new Set(fitting.flatMap((form) => [...form.sizes].map((size) => `.${size}`)));
    const message = `this ${mnemonic} takes ${[...sizes].join(' or ')}, not .${suffix}`;
    throw new SourceError(message, operation.column);
  }
  const onProcessor = sized.find(
    ({ family }) => !processor || !family || family.includes(processor),
  );
  return { form: onProcessor ?? sized[0], operands };
}
