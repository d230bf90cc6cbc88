// Checks and builds function calls. Old C rarely has prototypes, and here an int takes two bytes and a long four, so
// one argument of the wrong size puts all the later ones out of place. This file therefore also warns of the usual ways
// to make that mistake: printf formats, large constants, and the offset of a seek.
import { latin1Text } from '../../../../common/bytes';
import { count } from '../../../../common/format';
import * as ir from '../ir/build';
import { SIZE, type Expression, type Shape } from '../ir/ir';
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import { convertTo, rvalue, valueOf } from './conversions';
import type { Operand } from './tree';
import { describeType, isSigned, promoted, shapeOf, type Type } from './types';

/** printf's code for longs and for reals is large, so the linker takes it only if the program mentions these names. */
const FORMATTERS: Partial<Record<Shape, string>> = { long: 'pflinit', double: 'pffinit' };
/** The groups of a conversion such as `%-8.2lf` are its width, its precision, its size and its letter. */
const CONVERSION = /%[-+ #0]*(\d*|\*)(?:\.(\d*|\*))?([lh]?)([a-zA-Z%])/g;
/** These library functions take a long as the argument with this index. */
const LONG_PARAMETERS: Record<string, number | undefined> = { lseek: 1, fseek: 1 };

/** A call as the checks see it. */
interface CallSite {
  /** The function's label, or an empty string for a call through a pointer. */
  name: string;
  /** The arguments as they are written. */
  given: Operand[];
  /** The same arguments as they are passed. */
  args: Expression[];
}

/** An argument that a format asks for, and the conversion that asks for it. */
interface FormatArgument {
  conversion: string;
  shape: Shape;
}

/**
 * Converts an argument to its parameter's type, if that is declared, and widens a char or a float as every call does.
 */
function argumentOf(context: Context, given: Operand, declared: Type | undefined): Expression {
  const value = valueOf(given);
  const type = declared ?? value.type;
  const node = convertTo(context, value, type);
  if (type.kind !== 'structure') return ir.convert(node, shapeOf(promoted(type)), isSigned(type));
  context.noteExtension(given.at, 'structure arguments');
  return { kind: 'block', shape: 'word', size: type.layout.size, operand: node };
}

function shapeOfConversion(size: string, letter: string): Shape {
  if (/[efg]/i.test(letter)) return 'double';
  return size === 'l' ? 'long' : 'word';
}

/** Returns the arguments that a format asks for, or undefined if `node` is not a string literal. */
function formatArguments({ unit }: Context, node: Expression | undefined): FormatArgument[] | undefined {
  const bytes = node?.kind === 'address' ? unit.literals.get(node.storage) : undefined;
  if (!bytes) return undefined;
  const wanted: FormatArgument[] = [];
  for (const [conversion, width, precision, size, letter] of latin1Text(Uint8Array.from(bytes)).matchAll(CONVERSION)) {
    if (letter === '%') continue;
    if (width === '*') wanted.push({ conversion, shape: 'word' });
    if (precision === '*') wanted.push({ conversion, shape: 'word' });
    wanted.push({ conversion, shape: shapeOfConversion(size, letter) });
  }
  return wanted;
}

function requireFormatters({ unit }: Context, shapes: readonly Shape[]): void {
  for (const shape of shapes) {
    const formatter = FORMATTERS[shape];
    if (formatter) unit.needs.add(formatter);
  }
}

/**
 * Links the formatters that a call of printf, fprintf or sprintf needs, and warns of the first argument that misfits.
 */
function checkPrintf(context: Context, { name, given, args }: CallSite): void {
  const formatIndex = name === 'printf' ? 0 : 1;
  const passed = args.slice(formatIndex + 1).map(({ shape }) => shape);
  const wanted = formatArguments(context, args.at(formatIndex));
  requireFormatters(context, wanted?.map(({ shape }) => shape) ?? passed);
  if (!wanted) return;

  const wrong = wanted.findIndex(({ shape }, index) => shape !== passed[index]);
  if (wrong < 0) return;
  const { conversion, shape } = wanted[wrong];
  const culprit = given.at(formatIndex + 1 + wrong);
  const needed = shape === 'word' ? 'an int or a pointer' : `a ${shape}`;
  const found = culprit ? `its argument is ${describeType(culprit.type)}` : 'it has no argument';
  context.reporter.warn((culprit ?? given[formatIndex]).at, `${conversion} needs ${needed}, but ${found}`);
}

/** Any other function that is given a format, and a long or a double to go with it, may hand them on to printf. */
function checkPrintfWrapper(context: Context, { args }: CallSite): void {
  for (const [index, arg] of args.entries()) {
    const wanted = formatArguments(context, arg)?.map(({ shape }) => shape) ?? [];
    if (wanted.length === 0) continue;
    const passed = args.slice(index + 1).map(({ shape }) => shape);
    const formatted = wanted.filter((shape) => passed.includes(shape));
    return requireFormatters(context, formatted);
  }
}

/**
 * A decimal constant from 32768 to 65535 looks like an unsigned word, but is a long. Microware's compiler took it for
 * an int.
 */
function checkLargeConstant({ reporter }: Context, { node, at }: Operand): void {
  if (node.kind !== 'constant' || node.shape !== 'long') return;
  if (/^[1-9]\d{4}$/.test(at.text) && Number(at.text) <= 0xffff)
    reporter.warn(at, `${at.text} is a long, and is passed as one; write (unsigned)${at.text} for one word`);
}

function checkLongParameter({ reporter }: Context, { name, given, args }: CallSite): void {
  const index = LONG_PARAMETERS[name];
  if (index !== undefined && index < args.length && SIZE[args[index].shape] < SIZE.long)
    reporter.warn(given[index].at, `${name} needs a long here; cast it, or write 0L`);
}

/** Builds the call of `target` with the `given` arguments. `at` is the opening bracket. */
export function call(context: Context, target: Operand, given: Operand[], at: Token): Operand {
  const { reporter } = context;
  const { type: pointer, node: callee } = valueOf(target);
  if (pointer.kind !== 'pointer' || pointer.to.kind !== 'function') return reporter.fail(target.at, 'not a function');
  if (target.type.kind === 'pointer') context.noteExtension(at, 'calls through a pointer without *');
  const { returns, prototype } = pointer.to;
  const declared = prototype?.parameters.length ?? 0;
  if (prototype && (given.length < declared || (given.length > declared && !prototype.variadic)))
    reporter.error(at, `argument error: ${target.at.text} takes ${count(declared, 'argument')}, not ${given.length}`);

  const name = callee.kind === 'address' ? callee.storage.label : '';
  const args = given.map((operand, index) => argumentOf(context, operand, prototype?.parameters[index]));
  const site = { name, given, args };
  // After a longjmp, variables must be where they were, and not in registers that it restores to older values.
  if (name === 'setjmp') context.needsFixedFrame = true;
  if (!prototype || prototype.variadic) {
    if (/^[fs]?printf$/.test(name)) checkPrintf(context, site);
    else if (!/scanf/.test(name)) checkPrintfWrapper(context, site);
  }
  if (!/printf|seek/.test(name)) for (const operand of given.slice(declared)) checkLargeConstant(context, operand);
  checkLongParameter(context, site);
  return rvalue(returns, { kind: 'call', shape: shapeOf(returns), callee, args }, target.at);
}
