// LOWL to SIR: pass one, the choice of a run-time system, and pass two through the GPM.
import { hasErrors, type Diagnostic, type Place } from '../../common/diagnostics';
import { splitLines } from '../../common/text';
import { BUILT_INS } from '../gpm/built-ins';
import { generate, type TextTape } from '../gpm/generate';
import { itemsOf } from '../sir/items';
import { lowlExtensions } from './extensions';
import MACROS from './macros.gpm?raw';
import ALGEBRA from './runtime/algebra.sir?raw';
import COMMON from './runtime/common.sir?raw';
import LOWLTEST from './runtime/lowltest.sir?raw';
import ML1 from './runtime/ml1.sir?raw';
import { inCallForm, readStatements, type Statement } from './statements';

const RUNTIMES: TextTape[] = [
  { file: 'lowltest.sir', text: LOWLTEST },
  { file: 'algebra.sir', text: ALGEBRA },
  { file: 'ml1.sir', text: ML1 },
];
const DEFINING = ['DCL', 'EQU', 'LABEL', 'SUBR', 'LINKR'];
/** Macros of the translator's own. */
const NO_STATEMENTS = [...Object.keys(BUILT_INS), 'A', 'S', 'OF', 'MESSX'];
const NAMES_ON_A_LINE = 12;
const MOST_CALLS = 50_000_000;

export interface LowlOptions {
  /** In SIR, in place of the one that would be chosen. */
  runtime?: TextTape;
  /** Definitions of further statements. */
  macros?: TextTape;
}

export interface Translation {
  diagnostics: Diagnostic[];
  passOne: string;
  /** Absent after an error. The run-time system comes first. */
  sir?: { runtime: TextTape[]; program: string; placeOf(line: number): Place | undefined };
}

/** The names that some SIR shares, and which of them it defines. */
function sharedNames(tapes: readonly TextTape[]): { listed: Set<string>; defined: Set<string> } {
  const [listed, defined] = [new Set<string>(), new Set<string>()];
  let inBlock: string[] = [];
  for (const item of tapes.flatMap(({ text, file }) => [...itemsOf(text, file, () => undefined)])) {
    if (item.kind === 'block') for (const name of (inBlock = item.names.map(({ name }) => name))) listed.add(name);
    if (item.kind === 'label' && inBlock.includes(item.name)) defined.add(item.name);
  }
  return { listed, defined };
}

/** The list that opens the program's block, and stand-ins for what the run-time system wants and the program lacks. */
function heading(runtime: readonly TextTape[], own: ReadonlySet<string>, called: readonly Statement[]): string[] {
  const { listed, defined } = sharedNames(runtime);
  const wanted = [...listed].filter((name) => !defined.has(name));
  const names = [
    ...wanted,
    ...[...defined].filter(
      (name) => !own.has(name) && (name.startsWith('Z') || called.some(({ args }) => args[0] === name)),
    ),
  ];
  const lines = Array.from({ length: Math.ceil(names.length / NAMES_ON_A_LINE) }, (_, line) =>
    names.slice(line * NAMES_ON_A_LINE, (line + 1) * NAMES_ON_A_LINE).join(' '),
  );
  const lacking = wanted.filter((name) => !own.has(name) && name !== 'ZEND');
  return [
    ...splitLines(`[LOWL ${lines.join('\n ')}]`),
    'LOWL',
    ...lacking.map((name) => (name === 'ERLSO' ? 'ERLSO 8 ZFULL' : `${name} +0`)),
  ];
}

export function translate({ file, text }: TextTape, options: LowlOptions = {}): Translation {
  const { statements, diagnostics } = readStatements(text, file);
  const passOne = inCallForm(statements);
  const source = splitLines(text);
  const error = (line: number | undefined, message: string): unknown => {
    const sourceText = line === undefined ? undefined : source[line - 1];
    return diagnostics.push({
      severity: 'error',
      message,
      file,
      line,
      sourceText,
      column: sourceText === undefined ? undefined : sourceText.search(/\S/) + 1,
    });
  };

  const own = new Set(
    statements.flatMap(({ operation, args }) => (DEFINING.includes(operation) ? args.slice(0, 1) : [])),
  );
  for (const { line, operation } of statements)
    if (NO_STATEMENTS.includes(operation)) error(line, `there is no LOWL statement ${operation}`);
  if (!own.has('BEGIN')) error(undefined, 'there is no label BEGIN to start at');
  const called = statements.filter(
    ({ operation, args }) => operation === 'GOSUB' && args.length > 0 && !own.has(args[0]),
  );
  const [{ runtime, missing }] = (options.runtime ? [options.runtime] : RUNTIMES)
    .map((tape) => {
      const runtime = [{ file: 'common.sir', text: COMMON }, tape];
      const { defined } = sharedNames(runtime);
      return { runtime, missing: called.filter(({ args }) => !defined.has(args[0])) };
    })
    .sort(
      (left, right) =>
        new Set(left.missing.map(({ args }) => args[0])).size - new Set(right.missing.map(({ args }) => args[0])).size,
    );
  for (const { line, args } of missing)
    error(line, `neither the program nor the run-time system, ${runtime[1].file}, has a routine ${args[0]}`);
  if (hasErrors(diagnostics)) return { diagnostics, passOne };

  const tapes = [
    { file: 'macros.gpm', text: MACROS },
    ...(options.macros ? [options.macros] : []),
    { file, text: passOne },
  ];
  const generated = generate(tapes, { ...lowlExtensions(), mostCalls: MOST_CALLS });
  const { fault } = generated;
  if (fault?.file === file) {
    const unknown = statements.find(
      ({ line, operation }) => line === fault.line && fault.message === `UNDEFINED MACRO: <${operation}>`,
    );
    error(
      fault.line,
      unknown
        ? `there is no LOWL statement ${unknown.operation}`
        : fault.message
            .replace(/^NO ARGUMENT.*/, 'this statement needs more arguments')
            .replace(/^UNDEFINED MACRO: <(.*)>/, 'there is no character named $1'),
    );
  } else if (fault) diagnostics.push(fault);
  if (fault) return { diagnostics, passOne };

  const first = heading(runtime, own, called);
  const body = splitLines(generated.text).flatMap((text, index) =>
    text.trim() === '' ? [] : [{ text, place: generated.placeOf(index + 1) }],
  );
  const program = [...first, ...body.map(({ text }) => text), '%', '[ZEND]', 'ZEND', '%', ''].join('\n');
  return { diagnostics, passOne, sir: { runtime, program, placeOf: (line) => body[line - 1 - first.length]?.place } };
}
