import { limits } from './limits.js';
import { SourceError } from './source.js';
import { type Field, quotedPattern, symbolPattern, unquote } from './statement.js';

export type BinaryOperator = '&' | '!' | '|' | '^' | '*' | '/' | '+' | '-' | '<<' | '>>';

export type Expression = { column: number } & (
  | { kind: 'number'; value: number }
  | { kind: 'symbol'; name: string }
  | { kind: 'location' | 'offsetCounter' }
  | { kind: 'negate' | 'invert'; operand: Expression }
  | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
);

/** r68's own order: the logical operators bind tightest and the shifts loosest. */
const precedence: Record<BinaryOperator, number> = {
  '&': 5,
  '!': 5,
  '|': 5,
  '^': 4,
  '*': 3,
  '/': 3,
  '+': 2,
  '-': 2,
  '<<': 1,
  '>>': 1,
};

const tokens = {
  operator: /<<|>>|[&!|^*/+-]/y,
  number: /\$[\da-f]+|0x[\da-f]+|%[01]+|\d+/iy,
  symbol: new RegExp(`=?${symbolPattern.source}`, 'y'),
  characters: new RegExp(quotedPattern.source, 'y'),
};

export function parseExpression(field: Field): Expression {
  return new ExpressionParser(field).whole();
}

class ExpressionParser {
  private position = 0;
  private parts = 0;

  constructor(private readonly field: Field) {}

  whole(): Expression {
    const expression = this.binary(0);
    if (this.position < this.field.text.length) throw this.unexpected();
    return expression;
  }

  private binary(looser: number): Expression {
    let left = this.unary();
    for (;;) {
      const start = this.position;
      const operator = this.take(tokens.operator) as BinaryOperator | undefined;
      if (operator === undefined || precedence[operator] <= looser) {
        this.position = start;
        return left;
      }
      const right = this.binary(precedence[operator]);
      left = { kind: 'binary', operator, left, right, column: left.column };
    }
  }

  private unary(): Expression {
    const column = this.column;
    if (++this.parts > limits.expressionParts) {
      throw new SourceError(`an expression may have ${limits.expressionParts} parts`, column);
    }
    switch (this.field.text[this.position++]) {
      case '+':
        return this.unary();
      case '-':
        return { kind: 'negate', operand: this.unary(), column };
      case '^':
      case '~':
        return { kind: 'invert', operand: this.unary(), column };
      case '*':
        return { kind: 'location', column };
      case '.':
        return { kind: 'offsetCounter', column };
      case '(':
        return this.bracketed(column);
      default:
        this.position--;
        return this.atom(column);
    }
  }

  private bracketed(column: number): Expression {
    const inner = this.binary(0);
    if (this.position === this.field.text.length) {
      throw new SourceError('this "(" is not closed; a blank ends the operands', column);
    }
    if (this.field.text[this.position] !== ')') throw this.unexpected();
    this.position++;
    return { ...inner, column };
  }

  private atom(column: number): Expression {
    const name = this.take(tokens.symbol);
    if (name !== undefined) return { kind: 'symbol', name: name.replace(/^=/, ''), column };
    const digits = this.take(tokens.number);
    if (digits !== undefined) return { kind: 'number', value: numberValue(digits, column), column };
    const text = this.take(tokens.characters);
    if (text === undefined) throw this.unexpected();
    return { kind: 'number', value: characterValue(unquote(text), column), column };
  }

  private get column(): number {
    return this.field.column + this.position;
  }

  private take(token: RegExp): string | undefined {
    token.lastIndex = this.position;
    const text = token.exec(this.field.text)?.[0];
    this.position += text?.length ?? 0;
    return text;
  }

  private unexpected(): SourceError {
    const rest = this.field.text.slice(this.position);
    let message = `unexpected "${rest.slice(0, 20)}"`;
    if (rest === '') message = 'a value is missing; a blank ends the operands';
    else if (/^["']/.test(rest)) message = 'this quote is not closed, or not in its place';
    return new SourceError(message, this.column);
  }
}

function numberValue(digits: string, column: number): number {
  const value = Number(digits.replace('$', '0x').replace('%', '0b'));
  if (value > 0xffffffff) throw new SourceError(`${digits} does not fit in 32 bits`, column);
  return value | 0;
}

function characterValue(text: string, column: number): number {
  if (text.length < 1 || text.length > 4) {
    throw new SourceError('a character constant holds 1 to 4 characters', column);
  }
  return [...text].reduce((value, character) => (value << 8) | character.charCodeAt(0), 0);
}
