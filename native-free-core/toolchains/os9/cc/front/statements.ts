// Parses the body of one function into the tree of tree.ts. Each parsing method has its grammar rule as its comment.
//
// On the way it lays out the locals as Microware's compiler would. The back end keeps that layout for a function with
// #asm or setjmp, and for the debugger, and otherwise chooses a better one (see code/frame.ts).
import { SAVED_U_SIZE } from '../code/frame';
import * as ir from '../ir/build';
import type { Expression } from '../ir/ir';
import type { Token } from '../preprocess/token';
import { copyBlock } from './access';
import type { Context } from './context';
import { convertTo, scalarOf, valueOf } from './conversions';
import type { Declarations } from './declarations';
import type { Declarators } from './declarators';
import type { ExitStatus } from './exit-status';
import type { Declared } from './scopes';
import type { FunctionDefinition, Node, Operand, Switch } from './tree';
import { isScalar, isSigned, promoted, shapeOf, type Type } from './types';

/** A label that `goto` can name. */
interface NamedLabel {
  /** The label's name in the assembly. */
  label: string;
  /** The first mention of the label. */
  at: Token;
  defined: boolean;
}

/** What is known of a switch while its body is being read. */
type OpenSwitch = Pick<Switch, 'cases' | 'otherwise'> & { type: Type };

export class BodyParser {
  readonly locals: FunctionDefinition['locals'] = [];
  /** How many bytes of locals are in scope. */
  private frameSize = 0;
  /** A variable in scope has the one register that `register` can give. */
  private registerIsTaken = false;
  private loopDepth = 0;
  private innermostSwitch: OpenSwitch | undefined;
  private readonly labels = new Map<string, NamedLabel>();

  constructor(
    private readonly context: Context,
    private readonly declarators: Declarators,
    private readonly declarations: Declarations,
    private readonly returns: Type,
    private readonly status?: ExitStatus,
  ) {}

  /** Records a local or a parameter. The first that asks for the register, and fits it, gets it. */
  noteLocal(local: Declared, asksForRegister: boolean): void {
    const { name, storage, type, at } = local;
    this.locals.push({ name, type, storage, at, lastLine: Infinity });
    if (storage.space !== 'frame') return;
    storage.wantsRegister = asksForRegister && !this.registerIsTaken && isScalar(type) && shapeOf(type) === 'word';
    if (storage.wantsRegister) {
      this.registerIsTaken = true;
    } else if (storage.position === undefined) {
      this.frameSize += storage.size;
      storage.position = -SAVED_U_SIZE - this.frameSize;
    }
  }

  /** Reads the function's outermost block, and checks that every `goto` has its label. */
  body(): Node {
    const body = this.block();
    for (const [name, { at, defined }] of this.labels) {
      if (!defined) this.context.reporter.error(at, `label undefined: ${name}`);
    }
    return body;
  }

  /** Runs `work`, and then ends the lives of the locals that it declared. */
  private withLocals(work: () => Node): Node {
    const { frameSize, registerIsTaken, locals } = this;
    const first = locals.length;
    const node = work();
    for (const local of locals.slice(first)) local.lastLine = Math.min(local.lastLine, this.context.previous.line);
    this.frameSize = frameSize;
    this.registerIsTaken = registerIsTaken;
    return node;
  }

  /** block: "{" (assembly-line | declaration | statement)* "}" */
  private block(): Node {
    const { context } = this;
    const place = context.next();
    return this.withLocals(() => {
      const body: Node[] = [];
      // Microware's compiler makes room for a block's variables only when it comes to some code, and #asm can tell.
      let allocated = this.frameSize;
      let hasSeenStatement = false;
      while (!context.accept('}')) {
        const at = context.peek();
        if (at.kind === 'end') context.reporter.fatal(place, 'function unfinished: this { has no }');
        if (at.kind === 'assembly') {
          body.push(this.assemblyLine(allocated));
        } else if (this.declarators.startsDeclaration()) {
          if (hasSeenStatement && context.strict) context.reporter.error(at, 'illegal declaration');
          const stores = context.recovering(() => this.declaration()) ?? [];
          body.push(...stores);
          if (hasSeenStatement || stores.length > 0) allocated = this.frameSize;
        } else {
          allocated = this.frameSize;
          hasSeenStatement = true;
          const statement = context.recovering(() => this.statement());
          if (statement) body.push(statement);
        }
      }
      return { kind: 'block', body, place };
    });
  }

  /** Reads a declaration, and returns the statements that initialise its variables. */
  private declaration(): Node[] {
    const place = this.context.peek();
    const specifiers = this.declarators.specifiers();
    const first = this.declarators.declarator(specifiers.type);
    const onLocal = (local: Declared): void => this.noteLocal(local, specifiers.classes.has('register'));
    return this.declarations.finish(specifiers, first, onLocal).map((value) => ({ kind: 'expression', value, place }));
  }

  /** Reads a line of #asm, which expects `locals` bytes of variables on the stack. */
  private assemblyLine(locals: number): Node {
    const place = this.context.next();
    this.context.needsFixedFrame = true;
    return { kind: 'assembly', text: place.text, locals, place };
  }

  /** statement: (assembly-line | label)* unlabelled, where the last may be missing before "}" or a declaration */
  private statement(): Node {
    const { context } = this;
    const place = context.peek();
    const body: Node[] = [];
    for (;;) {
      if (context.peek().kind === 'assembly') body.push(this.assemblyLine(this.frameSize));
      else if (this.seesLabel()) body.push(this.label());
      else break;
    }
    if (body.length === 0) return context.nested(() => this.unlabelled());
    if (context.sees('}') && body.at(-1)?.kind === 'label')
      context.noteExtension(context.peek(), 'label without a statement');
    if (!context.sees('}') && !this.declarators.startsDeclaration()) body.push(context.nested(() => this.unlabelled()));
    return { kind: 'block', body, place };
  }

  private seesLabel(): boolean {
    const { context } = this;
    return context.sees('case') || context.sees('default') || (context.isName() && context.peek(1).text === ':');
  }

  /** label: (name | "default" | "case" constant) ":" */
  private label(): Node {
    const { context } = this;
    const place = context.next();
    let label = context.newLabel();
    if (context.isName(place)) {
      const named = this.namedLabel(place, 'definition');
      if (named.defined) context.reporter.error(place, `multiple definition of the label ${place.text}`);
      named.defined = true;
      label = named.label;
    } else {
      this.addCase(place, label);
    }
    context.expect(':');
    return { kind: 'label', label, place };
  }

  /** Adds `default`, or `case` with the constant that comes next, to the innermost switch. */
  private addCase(keyword: Token, label: string): void {
    const { reporter } = this.context;
    const open = this.innermostSwitch ?? reporter.fail(keyword, 'no switch statement');
    if (keyword.text === 'default') {
      if (open.otherwise) reporter.error(keyword, 'multiple defaults');
      open.otherwise = label;
      return;
    }
    const { value } = ir.constant(this.declarators.integerConstant(), shapeOf(open.type));
    if (open.cases.has(value)) reporter.warn(keyword, `case ${value} is there already, so this one is never chosen`);
    else open.cases.set(value, label);
  }

  private namedLabel(at: Token, role: 'definition' | 'use'): NamedLabel {
    const named = this.labels.get(at.text) ?? { label: this.context.newLabel(), at, defined: false };
    this.labels.set(at.text, named);
    this.context.observer?.label(at, named, role);
    return named;
  }

  /** unlabelled: block | if | while | for | switch | simple ";" */
  private unlabelled(): Node {
    const { context } = this;
    const place = context.peek();
    if (context.sees('{')) return context.scoped(() => this.block());
    if (context.accept('if')) return this.ifStatement(place);
    if (context.accept('while')) return this.whileLoop(place);
    if (context.accept('for')) return context.scoped(() => this.withLocals(() => this.forLoop(place)));
    if (context.accept('switch')) return this.switchStatement(place);
    const node = this.simple(place);
    context.expect(';');
    return node;
  }

  /** simple: do | return | "break" | "continue" | "goto" name | expression? */
  private simple(place: Token): Node {
    const { context } = this;
    const { reporter } = context;
    if (context.sees('else')) reporter.fail(place, "no 'if' for 'else'");
    if (context.accept('do')) return this.doLoop(place);
    if (context.accept('return')) return this.returnStatement(place);
    if (context.accept('break')) {
      if (this.loopDepth === 0 && !this.innermostSwitch) reporter.fail(place, 'break error');
      return { kind: 'break', place };
    }
    if (context.accept('continue')) {
      if (this.loopDepth === 0) reporter.fail(place, 'continue error');
      return { kind: 'continue', place };
    }
    if (context.accept('goto')) {
      const { label } = this.namedLabel(context.expectName('label required'), 'use');
      return { kind: 'goto', label, place };
    }
    return { kind: 'expression', value: this.optionalExpression(';') ?? ir.constant(0), place };
  }

  /** if: "if" condition statement ("else" statement)? */
  private ifStatement(place: Token): Node {
    const test = this.condition().node;
    const yes = this.statement();
    const no = this.context.accept('else') ? this.statement() : undefined;
    return { kind: 'if', test, yes, no, place };
  }

  /** while: "while" condition statement */
  private whileLoop(place: Token): Node {
    const test = { value: this.condition().node, place };
    const body = this.loopBody();
    return { kind: 'loop', test, testsFirst: true, body, place };
  }

  /** do: "do" statement "while" condition */
  private doLoop(place: Token): Node {
    const { context } = this;
    const body = this.loopBody();
    const keyword = context.peek();
    if (!context.accept('while')) context.unexpected('while expected');
    const test = { value: this.condition().node, place: keyword };
    return { kind: 'loop', body, test, testsFirst: false, place };
  }

  /** for: "for" "(" (declaration | expression? ";") expression? ";" expression? ")" statement */
  private forLoop(place: Token): Node {
    const { context } = this;
    context.expect('(');
    let declared: Node[] = [];
    let start: Expression | undefined;
    if (this.declarators.startsDeclaration()) {
      context.noteExtension(context.peek(), 'declarations in a for');
      declared = this.declaration();
    } else {
      start = this.optionalExpression(';');
      context.expect(';');
    }
    const test = context.sees(';') ? undefined : { place, value: scalarOf(context, this.expression()).node };
    context.expect(';');
    const step = this.optionalExpression(')');
    context.expect(')');
    const loop: Node = { kind: 'loop', start, test, step, testsFirst: true, body: this.loopBody(), place };
    return { kind: 'block', body: [...declared, loop], place };
  }

  private loopBody(): Node {
    this.loopDepth++;
    try {
      return this.statement();
    } finally {
      this.loopDepth--;
    }
  }

  /** switch: "switch" condition statement */
  private switchStatement(place: Token): Node {
    const operand = this.condition();
    if (operand.type.kind === 'real') this.context.reporter.fail(operand.at, 'must be integral');
    const type = promoted(operand.type);
    const value = convertTo(this.context, operand, type);
    const outer = this.innermostSwitch;
    const open: OpenSwitch = { type, cases: new Map() };
    this.innermostSwitch = open;
    try {
      const body = this.statement();
      return { kind: 'switch', value, cases: open.cases, otherwise: open.otherwise, body, place };
    } finally {
      this.innermostSwitch = outer;
    }
  }

  /** return: "return" expression? */
  private returnStatement(place: Token): Node {
    const bareReturn: Node = { kind: 'return', place };
    if (this.context.sees(';')) return bareReturn;
    const operand = this.expression();
    if (this.returns.kind === 'void' || operand.type.kind === 'void') {
      const sideEffects: Node = { kind: 'expression', value: valueOf(operand).node, place };
      return { kind: 'block', body: [sideEffects, bareReturn], place };
    }
    const value = this.result(operand);
    return { kind: 'return', value: this.status?.result(value) ?? value, place };
  }

  /** Converts an operand to the function's result. */
  private result(operand: Operand): Expression {
    const { context, returns } = this;
    const value = convertTo(context, operand, returns);
    if (returns.kind === 'structure') {
      // The frame is about to go, so the structure is copied to static data, and the address of that is returned.
      const storage = { space: 'data', label: context.newLabel(), size: returns.layout.size } as const;
      context.unit.data.push({ name: '', type: returns, storage, at: operand.at, exported: false });
      return copyBlock(ir.addressOf(storage), value, storage.size);
    }
    // A char is extended, since a caller that has not declared the function reads all of D.
    return value.shape === 'byte' ? ir.convert(value, 'word', isSigned(returns)) : value;
  }

  /** condition: "(" expression ")" */
  private condition(): Operand {
    const { context } = this;
    context.expect('(');
    if (context.sees(')')) context.unexpected('condition needed');
    const value = scalarOf(context, this.expression());
    context.expect(')');
    return value;
  }

  private expression(): Operand {
    return this.declarators.expressions.expression();
  }

  /** Reads an expression, unless the token `end` comes at once. */
  private optionalExpression(end: string): Expression | undefined {
    return this.context.sees(end) ? undefined : valueOf(this.expression()).node;
  }
}
