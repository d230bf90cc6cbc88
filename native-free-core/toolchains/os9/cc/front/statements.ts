// The body of one function.
import * as ir from '../ir/build';
import type { Expression } from '../ir/ir';
import type { Token } from '../preprocess/token';
import { copyBlock } from './access';
import type { Context } from './context';
import type { Declarations } from './declarations';
import type { Declarators, Specifiers } from './declarators';
import type { ExitStatus } from './exit-status';
import { convertTo, scalarOf, valueOf } from './operators';
import type { Declared } from './scopes';
import type { FunctionDefinition, Node, Operand, Switch } from './tree';
import { isScalar, isSigned, promoted, shapeOf, type Type } from './types';

/** What lies between the return address and the first local in the original's frame. */
export const SAVED_U_SIZE = 2;

export class BodyParser {
  readonly locals: FunctionDefinition['locals'] = [];
  /** Bytes of locals that the original compiler would have on the stack by now. */
  private frameSize = 0;
  private registerIsTaken = false;
  private loops = 0;
  private switch: (Switch & { type: Type }) | undefined;
  private readonly labels = new Map<string, { label: string; at: Token; defined: boolean }>();

  constructor(
    private readonly context: Context,
    private readonly declarators: Declarators,
    private readonly declarations: Declarations,
    private readonly returns: Type,
    private readonly status?: ExitStatus,
  ) {}

  /** The first variable that asks for the register, and can use it, gets it. */
  noteLocal(local: Declared, asksForRegister: boolean): void {
    const { storage, type } = local;
    this.locals.push({ name: local.name, type, storage, at: local.at, lastLine: Infinity });
    if (storage.space !== 'frame') return;
    storage.wantsRegister = asksForRegister && !this.registerIsTaken && isScalar(type) && shapeOf(type) === 'word';
    this.registerIsTaken ||= storage.wantsRegister;
    if (!storage.wantsRegister) storage.position ??= -SAVED_U_SIZE - (this.frameSize += storage.size);
  }

  body(): Node {
    const body = this.block();
    for (const [name, { at, defined }] of this.labels)
      if (!defined) this.context.reporter.error(at, `label undefined: ${name}`);
    return body;
  }

  private block(): Node {
    const { context } = this;
    const place = context.next();
    return this.withLocals(() => {
      const body: Node[] = [];
      // The original makes room for a block's variables only when it comes to the first statement.
      let [allocated, inStatements] = [this.frameSize, false];
      while (!context.accept('}')) {
        const at = context.peek();
        if (at.kind === 'end') context.reporter.fatal(place, 'function unfinished: this { has no }');
        if (at.kind === 'assembly') body.push(this.assembly(allocated));
        else if (this.declarators.startsDeclaration()) {
          if (inStatements && context.strict) context.reporter.error(at, 'illegal declaration');
          const stores = context.recovering(() => this.declaration()) ?? [];
          body.push(...stores);
          if (inStatements || stores.length > 0) allocated = this.frameSize;
        } else {
          [allocated, inStatements] = [this.frameSize, true];
          body.push(context.recovering(() => this.statement()) ?? { kind: 'block', body: [], place });
        }
      }
      return { kind: 'block', body, place };
    });
  }

  private withLocals(work: () => Node): Node {
    const { frameSize, registerIsTaken, locals } = this;
    const first = locals.length;
    const node = work();
    for (const local of locals.slice(first)) local.lastLine = Math.min(local.lastLine, this.context.previous.line);
    Object.assign(this, { frameSize, registerIsTaken });
    return node;
  }

  private declaration(): Node[] {
    const place = this.context.peek();
    const specifiers = this.declarators.specifiers();
    const onLocal = (local: Declared, { classes }: Specifiers): void => this.noteLocal(local, classes.has('register'));
    const stores = this.declarations.rest(specifiers, this.declarators.declarator(specifiers.type), onLocal);
    return stores.map((value) => ({ kind: 'expression', value, place }));
  }

  private assembly(locals: number): Node {
    const place = this.context.next();
    this.context.plain = true;
    return { kind: 'assembly', text: place.text, locals, place };
  }

  private statement(): Node {
    const { context } = this;
    const place = context.peek();
    const body: Node[] = [];
    while (
      context.peek().kind === 'assembly' ||
      context.sees('case') ||
      context.sees('default') ||
      (context.isName() && context.peek(1).text === ':')
    )
      body.push(context.peek().kind === 'assembly' ? this.assembly(this.frameSize) : this.label());
    if (body.length === 0) return context.nested(() => this.unlabelled());
    if (context.sees('}') && body.at(-1)?.kind === 'label') context.modern(context.peek(), 'label without a statement');
    if (!context.sees('}') && !this.declarators.startsDeclaration()) body.push(context.nested(() => this.unlabelled()));
    return { kind: 'block', body, place };
  }

  private label(): Node {
    const { context } = this;
    const { reporter } = context;
    const place = context.next();
    let label = context.newLabel();
    if (context.isName(place)) {
      const named = this.named(place);
      if (named.defined) reporter.error(place, `multiple definition of the label ${place.text}`);
      ({ label } = Object.assign(named, { defined: true }));
    } else if (!this.switch) reporter.fail(place, 'no switch statement');
    else if (place.text === 'default') {
      if (this.switch.otherwise) reporter.error(place, 'multiple defaults');
      this.switch.otherwise = label;
    } else {
      const { value } = ir.constant(this.declarators.expressions.integerConstant(), shapeOf(this.switch.type));
      if (this.switch.cases.has(value))
        reporter.warn(place, `case ${value} is there already, so this one is never chosen`);
      else this.switch.cases.set(value, label);
    }
    context.expect(':');
    return { kind: 'label', label, place };
  }

  private named(at: Token): { label: string; defined: boolean } {
    const named = this.labels.get(at.text) ?? { label: this.context.newLabel(), at, defined: false };
    this.labels.set(at.text, named);
    return named;
  }

  private unlabelled(): Node {
    const { context } = this;
    const place = context.peek();
    if (context.sees('{')) return context.scoped(() => this.block());
    if (context.accept('if')) {
      const [test, yes] = [this.condition(), this.statement()];
      return { kind: 'if', test, yes, no: context.accept('else') ? this.statement() : undefined, place };
    }
    if (context.accept('while'))
      return { kind: 'loop', test: { value: this.condition(), place }, testsFirst: true, body: this.loopBody(), place };
    if (context.accept('for')) return context.scoped(() => this.withLocals(() => this.forLoop(place)));
    if (context.accept('switch')) return this.switchStatement(place);
    const node = this.simple(place);
    context.expect(';');
    return node;
  }

  /** The statements that end with a semicolon. */
  private simple(place: Token): Node {
    const { context } = this;
    const { reporter } = context;
    if (context.sees('else')) reporter.fail(place, "no 'if' for 'else'");
    if (context.accept('do')) {
      const body = this.loopBody();
      if (!context.accept('while')) context.unexpected('while expected');
      return {
        kind: 'loop',
        body,
        test: { place: context.previous, value: this.condition() },
        testsFirst: false,
        place,
      };
    }
    if (context.accept('break'))
      return this.loops > 0 || this.switch ? { kind: 'break', place } : reporter.fail(place, 'break error');
    if (context.accept('continue'))
      return this.loops > 0 ? { kind: 'continue', place } : reporter.fail(place, 'continue error');
    if (context.accept('goto'))
      return {
        kind: 'goto',
        label: this.named(context.isName() ? context.next() : context.unexpected('label required')).label,
        place,
      };
    if (context.accept('return'))
      return context.sees(';')
        ? { kind: 'return', place }
        : this.returnOf(this.declarators.expressions.expression(), place);
    return { kind: 'expression', value: this.optionalExpression(';') ?? ir.constant(0), place };
  }

  private returnOf(operand: Operand, place: Token): Node {
    if (this.returns.kind !== 'void' && operand.type.kind !== 'void') {
      const value = this.result(operand);
      return { kind: 'return', value: this.status?.result(value) ?? value, place };
    }
    return {
      kind: 'block',
      body: [
        { kind: 'expression', value: valueOf(operand).node, place },
        { kind: 'return', place },
      ],
      place,
    };
  }

  private result(operand: Operand): Expression {
    const { context, returns } = this;
    const value = convertTo(context, operand, returns);
    // A caller that has not declared the function reads all of D.
    if (returns.kind !== 'structure')
      return value.shape === 'byte' ? ir.convert(value, 'word', isSigned(returns)) : value;
    const storage = { space: 'data', label: context.newLabel(), size: returns.layout.size } as const;
    context.unit.data.push({ name: '', type: returns, storage, at: operand.at, exported: false });
    return copyBlock(ir.addressOf(storage), value, storage.size);
  }

  private optionalExpression(end: string): Expression | undefined {
    return this.context.sees(end) ? undefined : valueOf(this.declarators.expressions.expression()).node;
  }

  private bracketed(): Operand {
    const { context } = this;
    context.expect('(');
    if (context.sees(')')) context.unexpected('condition needed');
    const value = scalarOf(context, this.declarators.expressions.expression());
    context.expect(')');
    return value;
  }

  private condition(): Expression {
    return this.bracketed().node;
  }

  private loopBody(): Node {
    this.loops++;
    try {
      return this.statement();
    } finally {
      this.loops--;
    }
  }

  private forLoop(place: Token): Node {
    const { context } = this;
    context.expect('(');
    const declares = this.declarators.startsDeclaration();
    if (declares) context.modern(context.peek(), 'declarations in a for');
    const declared = declares ? this.declaration() : [];
    const start = declares ? undefined : this.optionalExpression(';');
    if (!declares) context.expect(';');
    const test = context.sees(';')
      ? undefined
      : { place, value: scalarOf(context, this.declarators.expressions.expression()).node };
    context.expect(';');
    const step = this.optionalExpression(')');
    context.expect(')');
    return {
      kind: 'block',
      body: [...declared, { kind: 'loop', start, test, step, testsFirst: true, body: this.loopBody(), place }],
      place,
    };
  }

  private switchStatement(place: Token): Node {
    const operand = this.bracketed();
    if (operand.type.kind === 'real') this.context.reporter.fail(operand.at, 'must be integral');
    const type = promoted(operand.type);
    const outer = this.switch;
    const empty: Node = { kind: 'block', body: [], place };
    const node = (this.switch = {
      kind: 'switch',
      value: convertTo(this.context, operand, type),
      type,
      cases: new Map(),
      body: empty,
    });
    try {
      const body = this.statement();
      return { ...node, body, place };
    } finally {
      this.switch = outer;
    }
  }
}
