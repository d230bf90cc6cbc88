// The front end: a recursive-descent parser that checks types as it goes, since C cannot be parsed without knowing
// which names are types. Most parsing methods read one rule of the grammar, and have that rule as their comment.
//
// Statements become the tree of tree.ts. Expressions have no tree of their own: each operator is checked and at once
// built as an expression of the intermediate representation (ir/), which folds constants on the way.
//
//   parse.ts        the translation unit, and function definitions
//   statements.ts   function bodies
//   declarations.ts what a declaration creates, with initialisers.ts, and with linkage.ts for external names
//   declarators.ts  types, with specifiers.ts and structures.ts
//   expressions.ts  expressions, whose meaning is in operators.ts, assignments.ts, calls.ts and conversions.ts
//   context.ts      the tokens, the scopes and the recovery from errors, which all of these share
//
// The language is the Microware C of 1983 with most of C89 added. Each addition calls `noteExtension`, so that --strict
// can refuse it. An error abandons its statement or declaration, and parsing goes on with the next.
import { RETURN_ADDRESS_SIZE } from '../code/frame';
import * as ir from '../ir/build';
import { SIZE, type Expression, type Storage } from '../ir/ir';
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import { Declarations } from './declarations';
import { asParameter, Declarators, type Parameter } from './declarators';
import { ExitStatus, givesStatus } from './exit-status';
import { separateLabels } from './linkage';
import type { Declared } from './scopes';
import { BodyParser } from './statements';
import type { Node, TranslationUnit } from './tree';
import { DOUBLE, INT, promoted, shapeOf, sizeOf, withVolatileOf, type FunctionType } from './types';

/** Turns a double into a float where it lies. The mantissa starts alike in both, so only the exponent has to move. */
function narrowedInPlace(address: Expression): Expression {
  return ir.assign(ir.displaced(address, SIZE.float - 1), ir.load(ir.displaced(address, SIZE.double - 1), 'byte'));
}

class UnitParser {
  private readonly declarators: Declarators;
  private readonly declarations: Declarations;

  constructor(private readonly context: Context) {
    this.declarators = new Declarators(context);
    this.declarations = new Declarations(context, this.declarators);
  }

  /** translation-unit: (assembly-line | ";" | external-declaration)* */
  translationUnit(): TranslationUnit {
    const { context, declarations } = this;
    while (context.peek().kind !== 'end') {
      if (context.peek().kind === 'assembly') this.assemblyLine();
      else if (!context.accept(';')) context.recovering(() => this.externalDeclaration());
    }
    // Only at the end of the file is every type as complete as it will get.
    for (const declared of declarations.linked) if (declared.data) declarations.complete(declared);
    separateLabels(context, [...declarations.linked]);
    context.keepTypesAndConstants();
    return context.unit;
  }

  private assemblyLine(): void {
    const line = this.context.next();
    this.context.unit.code.push({ kind: 'assembly', text: line.text, place: line });
  }

  private seesBody(): boolean {
    return this.context.sees('{') || this.context.peek().kind === 'assembly';
  }

  /** external-declaration: specifiers declarator function-definition | declaration */
  private externalDeclaration(): void {
    const { context, declarators, declarations } = this;
    const specifiers = declarators.specifiers();
    if (specifiers.isEmpty && !context.isName() && !context.sees('*') && !context.sees('('))
      context.unexpected('function header missing');
    const first = declarators.declarator(specifiers.type);
    const { name, type, parameters = [] } = first;
    const isDefinition = this.seesBody() || (parameters.length > 0 && declarators.startsDeclaration());
    if (!name || type.kind !== 'function' || !isDefinition) {
      declarations.finish(specifiers, first);
      return;
    }
    const declared = declarations.declareLinked(name, type, specifiers, true);
    if (declared.defined) context.reporter.error(name, `multiple definition of ${name.text}`);
    declared.defined = true;
    context.observer?.beginFunction(name);
    try {
      context.scoped(() => this.functionDefinition(declared, parameters, name, type));
    } finally {
      context.observer?.endFunction(context.previous);
    }
    if (context.sees(';')) context.noteExtension(context.peek(), "; after a function's body");
  }

  /** function-definition: parameter-declaration* assembly-line* block */
  private functionDefinition(declared: Declared, parameters: Parameter[], at: Token, type: FunctionType): void {
    const { context } = this;
    while (!this.seesBody()) this.parameterDeclaration(parameters);
    while (context.peek().kind === 'assembly') this.assemblyLine();
    if (!context.sees('{')) context.unexpected('{ expected');

    context.needsFixedFrame = false;
    const status = givesStatus(declared.name, type) ? new ExitStatus(context) : undefined;
    const parser = new BodyParser(context, this.declarators, this.declarations, type.returns, status);
    const conversions = this.declareParameters(parameters, parser);
    const block = parser.body();
    const onEntry = [...conversions, ...(status?.entry(at) ?? [])];
    const statements = onEntry.map((value): Node => ({ kind: 'expression', value, place: at }));
    context.unit.code.push({
      kind: 'function',
      name: declared.name,
      type,
      storage: declared.storage,
      at,
      exported: !declared.internal,
      body: { kind: 'block', body: [...statements, block], place: at },
      end: context.previous,
      locals: parser.locals,
      plain: context.needsFixedFrame,
    });
  }

  /** parameter-declaration: specifiers declarator ("," declarator)* ";", which gives types to an old-style list */
  private parameterDeclaration(parameters: Parameter[]): void {
    const { context, declarators } = this;
    const { reporter } = context;
    if (!declarators.startsDeclaration()) context.unexpected('{ expected');
    const { type: base, classes } = declarators.specifiers();
    if ([...classes].some((word) => word !== 'register')) reporter.error(context.previous, 'argument storage');
    do {
      const { name, type } = declarators.declarator(base);
      if (!name) return context.unexpected('identifier missing');
      if (type.kind === 'function' && context.strict)
        reporter.error(name, `argument error: ${name.text} can be a pointer to a function, but not a function`);
      const parameter = parameters.findLast((other) => other.name?.text === name.text);
      if (parameter?.name) {
        context.observer?.typeParameter(name, parameter.name);
        // A float is passed as a double, and in the old style it stays one.
        parameter.type = type.kind === 'real' ? withVolatileOf(DOUBLE, type) : asParameter(type);
        parameter.isRegister = classes.has('register');
      } else {
        reporter.error(name, `not an argument: ${name.text}`);
      }
    } while (context.accept(','));
    context.expect(';');
  }

  /**
   * Gives the parameters their places above the return address. Returns the code that narrows those that are floats.
   */
  private declareParameters(parameters: Parameter[], parser: BodyParser): Expression[] {
    const { context } = this;
    const { reporter } = context;
    const conversions: Expression[] = [];
    let position = RETURN_ADDRESS_SIZE;
    for (const { name, type = INT, isRegister = false } of parameters) {
      const at = name ?? reporter.fail(context.peek(), 'identifier missing: a parameter has no name');
      if (type.kind === 'structure' && context.strict) reporter.error(at, 'argument error');
      const size = sizeOf(promoted(type)) ?? reporter.fail(at, `argument error: the size of ${at.text} is unknown`);
      // A char is passed as a word, of which it is the second byte.
      const padding = shapeOf(type) === 'byte' ? 1 : 0;
      const storage: Storage = { space: 'frame', label: '', size: size - padding, position: position + padding };
      position += size;

      // Functions that Basic09 calls repeat the names of parameters that only hold a place.
      if (!context.names.in('here', at.text))
        parser.noteLocal(this.declarations.declareLocal(at, type, storage), isRegister);
      else if (context.strict) reporter.error(at, `named twice: ${at.text}`);
      else reporter.warn(at, `named twice: ${at.text}`);
      if (shapeOf(type) === 'float') conversions.push(narrowedInPlace(ir.addressOf(storage)));
    }
    return conversions;
  }
}

export const parse = (context: Context): TranslationUnit => new UnitParser(context).translationUnit();
