// Calls, and the mistakes in them that bite on a machine whose ints and longs differ.
import { latin1Text } from '../../../../common/bytes';
import { count } from '../../../../common/format';
import * as ir from '../ir/build';
import { SIZE, type Expression, type Shape } from '../ir/ir';
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import { convertTo, rvalue, valueOf } from './operators';
import type { Operand } from './tree';
import { describeType, isSigned, promoted, shapeOf, type Type } from './types';

/** The linker takes printf's long and floating parts only if these are named. */
const FORMATTERS: Partial<Record<Shape, string>> = { long: 'pflinit', double: 'pffinit' };
const CONVERSION = /%[-+ #0]*(\d*|\*)(?:\.(\d*|\*))?([lh]?)([a-zA-Z%])/g;

function argumentOf(context: Context, given: Operand, declared: Type | undefined): Expression {
  const value = valueOf(given);
  const type = declared ?? value.type;
  const node = convertTo(context, value, type);
  if (type.kind !== 'structure') return ir.convert(node, shapeOf(promoted(type)), isSigned(type));
  context.modern(given.at, 'structure arguments');
  return { kind: 'block', shape: 'word', size: type.layout.size, operand: node };
}

/** The shapes that a format string asks for, if the argument is one. */
function shapesWanted({ unit }: Context, node: Expression): [conversion: string, shape: Shape][] | undefined {
  const bytes = node.kind === 'address' ? unit.literals.get(node.storage) : undefined;
  return (
    bytes &&
    [...latin1Text(Uint8Array.from(bytes)).matchAll(CONVERSION)].flatMap(([text, width, precision, size, letter]) => {
      const shape = /[efg]/i.test(letter) ? 'double' : size === 'l' ? 'long' : 'word';
      const stars = [width, precision].filter((part) => part === '*').map((): [string, Shape] => [text, 'word']);
      return letter === '%' ? [] : [...stars, [text, shape]];
    })
  );
}

function checkFormat(context: Context, name: string, args: Expression[], given: Operand[]): void {
  const isPrintf = /^[fs]?printf$/.test(name);
  const start = isPrintf ? Number(name !== 'printf') : args.findIndex((node) => shapesWanted(context, node)?.length);
  const wanted = args[start] && shapesWanted(context, args[start]);
  if (/scanf/.test(name) || start < 0) return;
  const passed = args.slice(start + 1).map(({ shape }) => shape);
  for (const shape of wanted?.map(([, shape]) => shape) ?? passed) {
    const formatter = FORMATTERS[shape];
    if (formatter && (isPrintf || passed.includes(shape))) context.unit.needs.add(formatter);
  }
  const wrong = isPrintf && wanted ? wanted.findIndex(([, shape], index) => shape !== passed[index]) : -1;
  if (!wanted || wrong < 0) return;
  const [conversion, shape] = wanted[wrong];
  const culprit = given.at(start + 1 + wrong);
  const found = culprit ? `its argument is ${describeType(culprit.type)}` : 'it has no argument';
  context.reporter.warn(
    (culprit ?? given[start]).at,
    `${conversion} needs ${shape === 'word' ? 'an int or a pointer' : `a ${shape}`}, but ${found}`,
  );
}

/** Where the library takes a long, an int puts every later argument out of place. */
const LONG_PARAMETERS: Record<string, number | undefined> = { lseek: 1, fseek: 1 };

export function call(context: Context, target: Operand, given: Operand[], at: Token): Operand {
  const { reporter } = context;
  const { type: pointer, node: callee } = valueOf(target);
  if (pointer.kind !== 'pointer' || pointer.to.kind !== 'function') return reporter.fail(target.at, 'not a function');
  if (target.type.kind === 'pointer') context.modern(at, 'calls through a pointer without *');
  const { returns, prototype } = pointer.to;
  const name = callee.kind === 'address' ? callee.storage.label : '';
  const wanted = prototype?.parameters.length ?? 0;
  if (prototype && (given.length < wanted || (given.length > wanted && !prototype.variadic)))
    reporter.error(at, `argument error: ${target.at.text} takes ${count(wanted, 'argument')}, not ${given.length}`);

  const args = given.map((operand, index) => argumentOf(context, operand, prototype?.parameters[index]));
  if (name === 'setjmp') context.plain = true;
  if (!prototype || prototype.variadic) checkFormat(context, name, args, given);
  for (const { at: written } of given
    .slice(wanted)
    .filter(({ node }) => node.kind === 'constant' && node.shape === 'long')) {
    const isPlain = /^[1-9]\d{4}$/.test(written.text) && Number(written.text) <= 0xffff && !/printf|seek/.test(name);
    if (isPlain)
      reporter.warn(
        written,
        `${written.text} is a long, and is passed as one; write (unsigned)${written.text} for one word`,
      );
  }
  const position = LONG_PARAMETERS[name];
  if (position !== undefined && position < args.length && SIZE[args[position].shape] < SIZE.long)
    reporter.warn(given[position].at, `${name} needs a long here; cast it, or write 0L`);
  return rvalue(returns, { kind: 'call', shape: shapeOf(returns), callee, args }, target.at);
}
