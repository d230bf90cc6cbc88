// LOWL to SIR: pass one, the choice of a run-time system, and pass two through the GPM.
import { hasErrors, type Diagnostic, type Place } from '../../../common/diagnostics';
import { splitLines } from '../../../common/text';
import { generate, type Generated, type TextTape } from '../gpm/generate';
import { itemsOf, SIGNIFICANT_CHARACTERS } from '../sir/items';
import { errorAt } from './diagnostics';
import { lowlExtensions } from './extensions';
import { isOpenEnded, objectionsTo } from './forms';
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
/** The label at which a program stops when it has run past its last statement. */
export const PAST_THE_END = 'ZPAST';
const END_GUARD = `:MESS,<'$RAN INTO PRGEN$'>;:LABEL,${PAST_THE_END};:GO,${PAST_THE_END},0,X,X;`;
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

/** As much of its first argument as SIR looks at. */
const nameIn = ({ args }: Statement): string => args[0].slice(0, SIGNIFICANT_CHARACTERS);

/** The names that some SIR shares, and which of them it defines. */
interface SharedNames {
  listed: Set<string>;
  defined: Set<string>;
}

function sharedNames(tapes: readonly TextTape[]): SharedNames {
  const [listed, defined] = [new Set<string>(), new Set<string>()];
  let inBlock: string[] = [];
  for (const item of tapes.flatMap(({ text, file }) => [...itemsOf(text, file, () => undefined)])) {
    if (item.kind === 'block') for (const name of (inBlock = item.names.map(({ name }) => name))) listed.add(name);
    if (item.kind === 'label' && inBlock.includes(item.name)) defined.add(item.name);
  }
  return { listed, defined };
}

/** The list that opens the program's block, and stand-ins for what the run-time system wants and the program lacks. */
function heading({ listed, defined }: SharedNames, own: ReadonlySet<string>, called: readonly Statement[]): string[] {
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
    ...(own.has('LOWL') ? [] : ['LOWL']),
    ...lacking.map((name) => (name === 'ERLSO' ? 'ERLSO 8 ZFULL' : `${name} +0`)),
  ];
}

export function translate({ file, text }: TextTape, options: LowlOptions = {}): Translation {
  const { statements, diagnostics } = readStatements(text, file);
  const passOne = inCallForm(statements);
  const source = { file, lines: splitLines(text) };
  const error = (line: number | undefined, message: string, name?: string): unknown =>
    diagnostics.push(errorAt(source, line, message, name));
  const passTwo = (...tapes: TextTape[]): Generated =>
    generate([{ file: 'macros.gpm', text: MACROS }, ...(options.macros ? [options.macros] : []), ...tapes], {
      ...lowlExtensions(),
      mostCalls: MOST_CALLS,
      pastHalts: true,
    });

  const macros = options.macros && passTwo();
  if (macros?.fault) return { diagnostics: [...diagnostics, macros.fault], passOne };
  for (const { line, message } of objectionsTo(statements, macros?.macroNames() ?? [])) error(line, message);

  const named = statements.filter(({ args }) => args.length > 0);
  const definitions = named.filter(({ operation }) => DEFINING.includes(operation));
  const own = new Set(definitions.map(nameIn));
  if (!own.has('BEGIN')) error(undefined, 'there is no label BEGIN to start at');
  const called = named.filter((statement) => statement.operation === 'GOSUB' && !own.has(nameIn(statement)));
  const [{ runtime, shared, missing }] = (options.runtime ? [options.runtime] : RUNTIMES)
    .map((tape) => {
      const runtime = [{ file: 'common.sir', text: COMMON }, tape];
      const shared = sharedNames(runtime);
      return { runtime, shared, missing: called.filter(({ args }) => !shared.defined.has(args[0])) };
    })
    .sort(
      (left, right) =>
        new Set(left.missing.map(({ args }) => args[0])).size - new Set(right.missing.map(({ args }) => args[0])).size,
    );
  for (const { line, args } of missing)
    error(line, `neither the program nor the run-time system, ${runtime[1].file}, has a routine ${args[0]}`);
  const reserved = [...shared.listed, PAST_THE_END].filter((name) => name.startsWith('Z'));
  for (const { line, args } of definitions.filter((statement) => reserved.includes(nameIn(statement))))
    error(line, `${args[0]} is a name of the run-time system's; choose another`, args[0]);
  diagnostics.sort((left, right) => (left.line ?? 0) - (right.line ?? 0));
  if (hasErrors(diagnostics)) return { diagnostics, passOne };

  const needsGuard = isOpenEnded(statements);
  const generated = passTwo({ file, text: needsGuard ? passOne.trimEnd() + END_GUARD : passOne });
  const { fault } = generated;
  if (fault?.file === file)
    error(fault.line, fault.message.replace(/^NO ARGUMENT.*/, 'this statement needs more arguments'));
  else if (fault) diagnostics.push(fault);
  if (fault) return { diagnostics, passOne };

  const first = heading(shared, own, called);
  const body = splitLines(generated.text).flatMap((text, index) =>
    text.trim() === '' ? [] : [{ text, place: generated.placeOf(index + 1) }],
  );
  const program = [...first, ...body.map(({ text }) => text), '%', '[ZEND]', 'ZEND', '%', ''].join('\n');
  return { diagnostics, passOne, sir: { runtime, program, placeOf: (line) => body[line - 1 - first.length]?.place } };
}
