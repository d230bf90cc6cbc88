// The grammar of expressions. Each function is named after its rule, and returns a checked operand.
import * as ir from '../ir/build';
import { SIZE } from '../ir/ir';
import type { Token } from '../preprocess/token';
import { keptFromCalls } from './access';
import { call } from './calls';
import { Respelling, type Context } from './context';
import { declareImplicitly } from './linkage';
import { characterValue, integerValue, isRealLiteral, realValue, stringBytes } from './literals';
import {
  assignment,
  binaryOperation,
  cast,
  conditional,
  dereference,
  increment,
  rvalue,
  scalarOf,
  unaryOperation,
  valueOf,
} from './operators';
import { PRECEDENCE } from './precedence';
import type { Operand } from './tree';
import {
  asVolatile,
  CHAR,
  describeType,
  DOUBLE,
  INT,
  integer,
  isSigned,
  shapeOf,
  sizeOf,
  withVolatileOf,
  type Member,
  type Type,
} from './types';

const ASSIGNMENT = /^([-+*/%&|^]|<<|>>)?=$/;

/** Casts hold type names, and those hold expressions. */
export interface TypeNames {
  startsType(token: Token, following: Token): boolean;
  typeName(): Type;
}

export class Expressions {
  constructor(
    private readonly context: Context,
    private readonly types: TypeNames,
  ) {}

  /** expression: assignment ("," assignment)* */
  expression(): Operand {
    let result = this.assignment();
    for (let length = 1; this.context.accept(','); length++) {
      const right = valueOf(this.context.nested(() => this.assignment(), length));
      result = { ...right, node: ir.sequence(valueOf(result).node, right.node) };
    }
    return result;
  }

  /** assignment: conditional (assignment-operator assignment)? */
  assignment(): Operand {
    const { context } = this;
    const target = this.conditional();
    // The old grammar allows a space inside an operator such as +=.
    const split = context.peek(1).text === '=' && PRECEDENCE.has(context.peek().text) ? context.next() : undefined;
    if (!ASSIGNMENT.test(context.peek().text)) return target;
    const at = split ? { ...split, text: split.text + context.next().text } : context.next();
    return assignment(
      context,
      target,
      context.nested(() => this.assignment()),
      at,
    );
  }

  integerConstant(): number {
    const { node, type, at } = scalarOf(this.context, this.conditional());
    if (node.kind !== 'constant') return this.context.reporter.fail(at, 'constant required');
    return isSigned(type) ? node.value : ir.unsignedValue(node);
  }

  /** The bytes of one string, or of several side by side, without the final zero. */
  stringLiteral(): number[] {
    const { context } = this;
    let bytes = stringBytes(context.next(), context.reporter);
    while (context.peek().kind === 'string') {
      context.modern(context.peek(), 'joining of strings');
      bytes = bytes.concat(stringBytes(context.next(), context.reporter));
    }
    return bytes;
  }

  /** conditional: binary ("?" expression ":" conditional)? */
  private conditional(): Operand {
    const { context } = this;
    const test = this.binary(1);
    if (!context.accept('?')) return test;
    return context.nested(() => {
      const yes = this.expression();
      if (!context.accept(':')) context.unexpected('third expression missing');
      return conditional(context, test, yes, this.conditional());
    });
  }

  /** binary: unary (operator binary)*, with operators that bind at least as tightly as `least` */
  private binary(least: number): Operand {
    const { context } = this;
    let left = this.unary();
    for (
      let length = 1, level;
      (level = PRECEDENCE.get(context.peek().text) ?? 0) >= least && context.peek(1).text !== '=';
      length++
    ) {
      const at = context.next();
      const tighter = level + 1;
      left = binaryOperation(
        context,
        at.text,
        left,
        context.nested(() => this.binary(tighter), length),
        at,
      );
    }
    return left;
  }

  /** unary: prefix-operator unary | "(" type-name ")" unary | "sizeof" ... | postfix */
  private unary(): Operand {
    const { context } = this;
    const at = context.peek();
    const operand = (): Operand => context.nested(() => this.unary());
    if (context.accept('sizeof')) {
      const type = this.bracketedType() ?? operand().type;
      const size = sizeOf(type) ?? context.reporter.fail(at, `cannot evaluate size of ${describeType(type)}`);
      return rvalue(integer(2, size < 0x8000), ir.constant(size), at);
    }
    const type = this.bracketedType();
    if (type) return cast(context, type, operand(), at);
    if (context.accept('++') || context.accept('--')) return increment(context, operand(), at, false);
    if (at.kind === 'punctuator' && /^[-+!~*&]$/.test(at.text))
      return unaryOperation(context, context.next(), operand());
    return this.postfix();
  }

  private bracketedType(): Type | undefined {
    const { context, types } = this;
    if (!context.sees('(') || !types.startsType(context.peek(1), context.peek(2))) return undefined;
    context.next();
    const type = types.typeName();
    context.expect(')');
    return type;
  }

  /** postfix: primary ("[" expression "]" | "(" arguments ")" | "." name | "->" name | "++" | "--")* */
  private postfix(): Operand {
    const { context } = this;
    let operand = this.primary();
    for (let length = 1; /^([[(.]|->|\+\+|--)$/.test(context.peek().text); length++)
      operand = context.nested(() => this.suffix(operand, context.next()), length);
    return operand;
  }

  private suffix(operand: Operand, at: Token): Operand {
    const { context } = this;
    if (at.text === '.' || at.text === '->') return this.member(operand, at);
    if (at.text === '++' || at.text === '--') return increment(context, operand, at, true);
    if (at.text === '[') {
      const element = binaryOperation(context, '+', operand, this.expression(), at);
      context.expect(']');
      return { ...dereference(context, element, at), at: operand.at };
    }
    const given: Operand[] = [];
    while (!context.sees(')') && (given.length === 0 || context.accept(','))) given.push(this.assignment());
    context.expect(')');
    return call(context, operand, given, at);
  }

  /** In the old language a member is only an offset and a type, and goes with any pointer, integer or variable. */
  private member(operand: Operand, at: Token): Operand {
    const { reporter } = this.context;
    const base = at.text === '.' ? operand : valueOf(operand);
    if (at.text === '->' && (base.type.kind === 'structure' || shapeOf(base.type) !== 'word'))
      reporter.fail(at, 'pointer or integer required');
    if (at.text === '.' && !base.lvalue && base.type.kind !== 'structure') reporter.fail(at, 'lvalue required');
    const owner = at.text === '->' && base.type.kind === 'pointer' ? base.type.to : base.type;
    const name = this.context.isName() ? this.context.next() : this.context.unexpected('struct member required');
    const { type, offset, field } =
      (owner.kind === 'structure' ? owner.layout.members?.find((member) => member.name === name.text) : undefined) ??
      this.anyMember(name);
    const isOfResult = at.text === '.' && !base.lvalue;
    const lvalue = !isOfResult || type.kind !== 'structure';
    const address = ir.displaced(base.node, offset);
    const qualified = owner.volatile ? asVolatile(type) : type;
    return {
      type: owner.constant ? { ...qualified, constant: true } : qualified,
      node: isOfResult && lvalue ? keptFromCalls(address, field ? SIZE.word : (sizeOf(type) ?? 0)) : address,
      lvalue,
      field,
      at: operand.at,
    };
  }

  private anyMember(name: Token): Member {
    const { members, reporter } = this.context;
    if (name.nearMacro && !members.exactly(name.text)) throw new Respelling(name.text);
    const [first, ...others] =
      members.find(name) ?? reporter.fail(name, `struct member required: no structure has a ${name.text}`);
    if (others.some(({ offset, type }) => offset !== first.offset || sizeOf(type) !== sizeOf(first.type)))
      reporter.fail(name, `struct member mismatch: several structures have a ${name.text}, and this is none of them`);
    return { ...first, type: others.map(({ type }) => type).reduce(withVolatileOf, first.type) };
  }

  /** primary: name | constant | string | "(" expression ")" */
  private primary(): Operand {
    const { context } = this;
    const { reporter } = context;
    const at = context.peek();
    if (context.isName()) return this.name(context.next());
    if (at.kind === 'character')
      return rvalue(INT, ir.constant(characterValue(context.next(), reporter, context.strict)), at);
    if (at.kind === 'string') {
      const bytes = [...this.stringLiteral(), 0];
      return {
        type: { kind: 'array', of: CHAR, length: bytes.length },
        node: context.literal(bytes),
        lvalue: true,
        at,
      };
    }
    if (at.kind === 'number') {
      const suffix = (isRealLiteral(at) ? /[fl]$/i : /u/i).exec(at.text);
      if (suffix) context.modern(at, `suffix ${suffix[0]} on such a number`);
      if (isRealLiteral(context.next()))
        return rvalue(DOUBLE, { kind: 'real', shape: 'double', value: realValue(at, reporter) }, at);
      const { value, long, unsigned } = integerValue(at, reporter);
      return rvalue(integer(long ? 4 : 2, !unsigned), ir.constant(value, long ? 'long' : 'word'), at);
    }
    if (!context.accept('(')) {
      const followsOperator = context.previous.kind === 'punctuator' && !/[;,({}[]/.test(context.previous.text);
      context.unexpected(
        at.kind === 'name' ? 'primary expected' : followsOperator ? 'operand expected' : 'expression missing',
      );
    }
    const inner = context.nested(() => this.expression());
    context.expect(')');
    return inner;
  }

  private name(at: Token): Operand {
    const { context } = this;
    if (at.nearMacro && !context.names.exactly(at.text)) throw new Respelling(at.text);
    const meaning = context.names.find(at) ?? declareImplicitly(context, at);
    if (meaning.kind === 'typedef') return context.reporter.fail(at, 'typedef - not a variable');
    if (meaning.kind === 'enumerator') return rvalue(INT, ir.constant(meaning.value), at);
    return { type: meaning.type, node: ir.addressOf(meaning.storage), lvalue: true, at };
  }
}
