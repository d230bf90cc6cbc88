// A translation unit. The parser checks as it goes, since C cannot be parsed without knowing its names.
import * as ir from '../ir/build';
import { SIZE, type Expression } from '../ir/ir';
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import { Declarations } from './declarations';
import { asParameter, Declarators, type Declarator, type Parameter } from './declarators';
import { ExitStatus, givesStatus } from './exit-status';
import { separateLabels } from './linkage';
import type { Declared } from './scopes';
import { BodyParser } from './statements';
import type { Node, TranslationUnit } from './tree';
import { DOUBLE, INT, promoted, shapeOf, sizeOf, withVolatileOf, type FunctionType } from './types';

const RETURN_ADDRESS_SIZE = 2;

export function parse(context: Context): TranslationUnit {
  const declarators = new Declarators(context);
  const declarations = new Declarations(context, declarators);
  const { reporter, unit } = context;

  function externalDeclaration(): void {
    const specifiers = declarators.specifiers();
    if (specifiers.isEmpty && !context.isName() && !context.sees('*') && !context.sees('('))
      context.unexpected('function header missing');
    const first = declarators.declarator(specifiers.type);
    const { name, type } = first;
    const hasBody =
      context.sees('{') ||
      context.peek().kind === 'assembly' ||
      (declarators.startsDeclaration() && first.parameters?.length);
    if (name && type.kind === 'function' && hasBody) {
      const declared = declarations.declareLinked(name, type, specifiers, true);
      if (declared.defined) reporter.error(name, `multiple definition of ${name.text}`);
      declared.defined = true;
      context.scoped(() => functionDefinition(declared, first, name, type));
      if (context.sees(';')) context.modern(context.peek(), "; after a function's body");
    } else declarations.rest(specifiers, first, () => undefined);
  }

  /** The declarations between an old-style list and the body. */
  function readParameterTypes(parameters: Parameter[]): void {
    while (!context.sees('{') && context.peek().kind !== 'assembly') {
      if (!declarators.startsDeclaration()) context.unexpected('{ expected');
      const { type: base, classes } = declarators.specifiers();
      if ([...classes].some((word) => word !== 'register')) reporter.error(context.previous, 'argument storage');
      do {
        const { name, type } = declarators.declarator(base);
        if (!name) context.unexpected('identifier missing');
        else if (type.kind === 'function' && context.strict)
          reporter.error(name, `argument error: ${name.text} can be a pointer to a function, but not a function`);
        const parameter = parameters.findLast((other) => other.name?.text === name?.text);
        // A float is passed as a double, and in the old style it stays one.
        if (parameter)
          Object.assign(parameter, {
            type: type.kind === 'real' ? withVolatileOf(DOUBLE, type) : asParameter(type),
            isRegister: classes.has('register'),
          });
        else if (name) reporter.error(name, `not an argument: ${name.text}`);
      } while (context.accept(','));
      context.expect(';');
    }
  }

  /** Returns the conversions that floats need, having been passed as doubles. */
  function declareParameters(parameters: Parameter[], parser: BodyParser): Expression[] {
    let position = RETURN_ADDRESS_SIZE;
    return parameters.flatMap(({ name, type = INT, isRegister = false }) => {
      const at = name ?? reporter.fail(context.peek(), 'identifier missing: a parameter has no name');
      if (type.kind === 'structure' && context.strict) reporter.error(at, 'argument error');
      const passed = sizeOf(promoted(type)) ?? reporter.fail(at, `argument error: the size of ${at.text} is unknown`);
      const shape = shapeOf(type);
      const storage = {
        space: 'frame',
        label: '',
        size: shape === 'byte' ? 1 : passed,
        position: position + Number(shape === 'byte'),
      } as const;
      position += passed;
      // Programs for Basic09 repeat the names that only hold a place.
      if (context.names.in('here', at.text)) reporter[context.strict ? 'error' : 'warn'](at, `named twice: ${at.text}`);
      else parser.noteLocal(declarations.declareLocal(at, type, storage), isRegister);
      const address = ir.addressOf(storage);
      return shape === 'float' ? [narrowedInPlace(address)] : [];
    });
  }

  function functionDefinition(
    declared: Declared,
    { parameters = [] }: Declarator,
    at: Token,
    type: FunctionType,
  ): void {
    readParameterTypes(parameters);
    while (context.peek().kind === 'assembly')
      unit.code.push({ kind: 'assembly', text: context.peek().text, place: context.next() });
    if (!context.sees('{')) context.unexpected('{ expected');
    context.plain = false;
    const status = givesStatus(declared.name, type) ? new ExitStatus(context) : undefined;
    const parser = new BodyParser(context, declarators, declarations, type.returns, status);
    const conversions = declareParameters(parameters, parser);
    const block = parser.body();
    const entry = [...conversions, ...(status?.entry(at) ?? [])].map((value): Node => ({
      kind: 'expression',
      value,
      place: at,
    }));
    const body: Node = { kind: 'block', body: [...entry, block], place: at };
    const { name, storage } = declared;
    const { plain, previous: end } = context;
    unit.code.push({
      kind: 'function',
      name,
      type,
      storage,
      at,
      exported: !declared.internal,
      body,
      end,
      locals: parser.locals,
      plain,
    });
  }

  while (context.peek().kind !== 'end') {
    if (context.peek().kind === 'assembly')
      unit.code.push({ kind: 'assembly', text: context.peek().text, place: context.next() });
    else if (!context.accept(';')) context.recovering(externalDeclaration);
  }
  for (const declared of declarations.linked) if (declared.data) declarations.complete(declared);
  separateLabels(context, [...declarations.linked]);
  return unit;
}

/** A float is the start of a double, with the exponent moved up. */
function narrowedInPlace(address: Expression): Expression {
  return ir.assign(ir.displaced(address, SIZE.float - 1), ir.load(ir.displaced(address, SIZE.double - 1), 'byte'));
}
