// Parses expressions by recursive descent. Each method reads the grammar rule in its comment, and returns an operand
// whose type has been checked. What the operators mean is in operators.ts, assignments.ts and calls.ts.
import * as ir from '../ir/build';
import { SIZE } from '../ir/ir';
import type { Token } from '../preprocess/token';
import { keptFromCalls } from './access';
import { assignment, increment } from './assignments';
import { call } from './calls';
import { rvalue, scalarOf, valueOf } from './conversions';
import { Respelling, type Context } from './context';
import { declareImplicitly } from './linkage';
import { characterValue, integerValue, isRealLiteral, realValue, stringBytes } from './literals';
import { binaryOperation, cast, conditional, dereference, unaryOperation } from './operators';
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
const PREFIX_OPERATOR = /^[-+!~*&]$/;
const POSTFIX_OPERATOR = /^([[(.]|->|\+\+|--)$/;
const MAX_INT = 0x7fff;

/** A cast or a `sizeof` holds a type name, which the parser of declarations reads. */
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
    let length = 0;
    while (this.context.accept(',')) {
      length++;
      const right = valueOf(this.context.nested(() => this.assignment(), length));
      result = { ...right, node: ir.sequence(valueOf(result).node, right.node) };
    }
    return result;
  }

  /** assignment: conditional (assignment-operator assignment)? */
  assignment(): Operand {
    const { context } = this;
    const target = this.conditional();
    const operator = this.assignmentOperator();
    if (!operator) return target;
    const source = context.nested(() => this.assignment());
    return assignment(context, target, source, operator);
  }

  /** assignment-operator: binary-operator? "=", where the old grammar allows a space between the two */
  private assignmentOperator(): Token | undefined {
    const { context } = this;
    if (PRECEDENCE.has(context.peek().text) && context.peek(1).text === '=') {
      const operator = context.next();
      return { ...operator, text: operator.text + context.next().text };
    }
    return ASSIGNMENT.test(context.peek().text) ? context.next() : undefined;
  }

  /** constant: conditional, which must fold to an integer */
  integerConstant(): number {
    const { node, type, at } = scalarOf(this.context, this.conditional());
    if (node.kind !== 'constant') return this.context.reporter.fail(at, 'constant required');
    return isSigned(type) ? node.value : ir.unsignedValue(node);
  }

  /** string: string-literal+, whose bytes are returned without the final zero */
  stringLiteral(): number[] {
    const { context } = this;
    let bytes = stringBytes(context.next(), context.reporter);
    while (context.peek().kind === 'string') {
      context.noteExtension(context.peek(), 'joining of strings');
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

  /** binary: unary (binary-operator binary)*, for the operators whose precedence is at least `minPrecedence` */
  private binary(minPrecedence: number): Operand {
    const { context } = this;
    let left = this.unary();
    for (let length = 1; ; length++) {
      const precedence = PRECEDENCE.get(context.peek().text) ?? 0;
      // An operator before `=` is part of an assignment operator.
      if (precedence < minPrecedence || context.peek(1).text === '=') return left;
      const at = context.next();
      const right = context.nested(() => this.binary(precedence + 1), length);
      left = binaryOperation(context, at.text, left, right, at);
    }
  }

  /** unary: "sizeof" (bracketed-type | unary) | (bracketed-type | "++" | "--" | prefix-operator) unary | postfix */
  private unary(): Operand {
    const { context } = this;
    const at = context.peek();
    const operand = (): Operand => context.nested(() => this.unary());
    if (context.accept('sizeof')) {
      const type = this.bracketedType() ?? operand().type;
      const size = sizeOf(type) ?? context.reporter.fail(at, `cannot evaluate size of ${describeType(type)}`);
      // As in 1983 a size is an int, unless it is too large for one.
      return rvalue(integer(2, size <= MAX_INT), ir.constant(size), at);
    }
    const type = this.bracketedType();
    if (type) return cast(context, type, operand(), at);
    if (context.accept('++') || context.accept('--')) return increment(context, operand(), at, false);
    if (at.kind === 'punctuator' && PREFIX_OPERATOR.test(at.text))
      return unaryOperation(context, context.next(), operand());
    return this.postfix();
  }

  /** bracketed-type: "(" type-name ")"; if something else comes next, nothing is read */
  private bracketedType(): Type | undefined {
    const { context, types } = this;
    if (!context.sees('(') || !types.startsType(context.peek(1), context.peek(2))) return undefined;
    context.next();
    const type = types.typeName();
    context.expect(')');
    return type;
  }

  /** postfix: primary suffix* */
  private postfix(): Operand {
    const { context } = this;
    let operand = this.primary();
    for (let length = 1; POSTFIX_OPERATOR.test(context.peek().text); length++)
      operand = context.nested(() => this.suffix(operand), length);
    return operand;
  }

  /** suffix: "." name | "->" name | "++" | "--" | "[" expression "]" | "(" arguments ")" */
  private suffix(operand: Operand): Operand {
    const { context } = this;
    const at = context.next();
    if (at.text === '.' || at.text === '->') return this.member(operand, at);
    if (at.text === '++' || at.text === '--') return increment(context, operand, at, true);
    if (at.text === '[') {
      const element = binaryOperation(context, '+', operand, this.expression(), at);
      context.expect(']');
      return { ...dereference(context, element, at), at: operand.at };
    }
    const given = this.arguments();
    context.expect(')');
    return call(context, operand, given, at);
  }

  /** arguments: (assignment ("," assignment)*)? */
  private arguments(): Operand[] {
    if (this.context.sees(')')) return [];
    const given = [this.assignment()];
    while (this.context.accept(',')) given.push(this.assignment());
    return given;
  }

  /**
   * Reads the name after `.` or `->`. In the C of 1983 a member is only an offset and a type, so `->` goes with any
   * pointer or integer, and `.` with any variable.
   */
  private member(operand: Operand, at: Token): Operand {
    const { context } = this;
    const isArrow = at.text === '->';
    const base = isArrow ? valueOf(operand) : operand;
    // A structure that is no lvalue is the result of a call or of an assignment.
    const isOfResult = !isArrow && !base.lvalue;
    if (isArrow && (base.type.kind === 'structure' || shapeOf(base.type) !== 'word'))
      context.reporter.fail(at, 'pointer or integer required');
    if (isOfResult && base.type.kind !== 'structure') context.reporter.fail(at, 'lvalue required');

    const owner = isArrow && base.type.kind === 'pointer' ? base.type.to : base.type;
    const name = context.expectName('struct member required');
    const ownMembers = owner.kind === 'structure' ? owner.layout.members : undefined;
    const ownMember = ownMembers?.find((candidate) => candidate.name === name.text);
    if (ownMember) context.observer?.useMember(name, [ownMember]);
    const member = ownMember ?? this.anyMember(name);
    const { field } = member;
    let { type } = member;
    if (owner.volatile) type = asVolatile(type);
    if (owner.constant) type = { ...type, constant: true };

    const address = ir.displaced(base.node, member.offset);
    if (!isOfResult) return { type, node: address, lvalue: true, field, at: operand.at };
    if (type.kind === 'structure') return { type, node: address, lvalue: false, field, at: operand.at };
    const size = field ? SIZE.word : (sizeOf(type) ?? 0);
    return { type, node: keptFromCalls(address, size), lvalue: true, field, at: operand.at };
  }

  /** Finds a member in whichever structures have one of that name, provided that they agree on it. */
  private anyMember(name: Token): Member {
    const { members, reporter } = this.context;
    if (name.nearMacro && !members.exactly(name.text)) throw new Respelling(name.text);
    const [first, ...others] =
      members.find(name) ?? reporter.fail(name, `struct member required: no structure has a ${name.text}`);
    this.context.observer?.useMember(name, [first, ...others]);
    if (others.some(({ offset, type }) => offset !== first.offset || sizeOf(type) !== sizeOf(first.type)))
      reporter.fail(name, `struct member mismatch: several structures have a ${name.text}, and this is none of them`);
    return { ...first, type: others.map(({ type }) => type).reduce(withVolatileOf, first.type) };
  }

  /** primary: name | character | string | number | "(" expression ")" */
  private primary(): Operand {
    const { context } = this;
    const at = context.peek();
    if (context.isName()) return this.name(context.next());
    if (at.kind === 'number') return this.number(context.next());
    if (at.kind === 'character')
      return rvalue(INT, ir.constant(characterValue(context.next(), context.reporter, context.strict)), at);
    if (at.kind === 'string') {
      const bytes = [...this.stringLiteral(), 0];
      const type: Type = { kind: 'array', of: CHAR, length: bytes.length };
      return { type, node: context.literal(bytes), lvalue: true, at };
    }
    if (!context.accept('(')) return this.missingOperand();
    const inner = context.nested(() => this.expression());
    context.expect(')');
    return inner;
  }

  /** Fails with whichever of Microware's three messages fits. */
  private missingOperand(): never {
    const { context } = this;
    if (context.peek().kind === 'name') return context.unexpected('primary expected');
    const followsOperator = context.previous.kind === 'punctuator' && !/[;,({}[]/.test(context.previous.text);
    return context.unexpected(followsOperator ? 'operand expected' : 'expression missing');
  }

  private number(at: Token): Operand {
    const { context } = this;
    const isReal = isRealLiteral(at);
    const laterSuffix = (isReal ? /[fl]$/i : /u/i).exec(at.text);
    if (laterSuffix) context.noteExtension(at, `suffix ${laterSuffix[0]} on such a number`);
    if (isReal) return rvalue(DOUBLE, { kind: 'real', shape: 'double', value: realValue(at, context.reporter) }, at);
    const { value, long, unsigned } = integerValue(at, context.reporter);
    return rvalue(integer(long ? 4 : 2, !unsigned), ir.constant(value, long ? 'long' : 'word'), at);
  }

  private name(at: Token): Operand {
    const { context } = this;
    if (at.nearMacro && !context.names.exactly(at.text)) throw new Respelling(at.text);
    const meaning = context.names.find(at) ?? declareImplicitly(context, at);
    context.observer?.use(at, meaning);
    if (meaning.kind === 'typedef') return context.reporter.fail(at, 'typedef - not a variable');
    if (meaning.kind === 'enumerator') return rvalue(INT, ir.constant(meaning.value), at);
    return { type: meaning.type, node: ir.addressOf(meaning.storage), lvalue: true, at };
  }
}
