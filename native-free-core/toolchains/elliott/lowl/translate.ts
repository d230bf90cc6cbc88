// The translator from LOWL to SIR, the Elliott 903's assembly language. LOWL is P. J. Brown's assembly language for an
// abstract machine, in which he published portable programs such as the macro processor ML/I. To port them, one writes
// a macro for each of its sixty statements, and a few machine-dependent routines, whose names start with MD. The
// translation follows Thimbleby's 1976 report, and has two passes:
//
//   LOWL              pass one (statements.ts)     pass two (macros.gpm, run by the GPM with extensions.ts)
//   [TOP] LAV X,X     :LABEL,TOP;:LAV,X,X;         TOP
//                                                   4 X
//
// Between the passes, forms.ts checks each statement. A run-time system from runtime/ supplies the start-up code and
// the MD routines; it is chosen by the routines that the program calls. Its own names start with Z.
import { hasErrors, type Diagnostic, type Place } from '../../../common/diagnostics';
import { splitLines } from '../../../common/text';
import { generate, type Generated, type TextTape } from '../gpm/generate';
import { itemsOf, SIGNIFICANT_CHARACTERS } from '../sir/items';
import { errorAt, type LowlSource } from './diagnostics';
import { lowlExtensions } from './extensions';
import { checkStatements, isOpenEnded } from './forms';
import MACROS from './macros.gpm?raw';
import ALGEBRA from './runtime/algebra.sir?raw';
import COMMON from './runtime/common.sir?raw';
import LOWLTEST from './runtime/lowltest.sir?raw';
import ML1 from './runtime/ml1.sir?raw';
import { inCallForm, readStatements, type Statement } from './statements';

/** Of those that serve a program equally well, the first is taken. Each comes after common.sir. */
const RUNTIMES: TextTape[] = [
  { file: 'lowltest.sir', text: LOWLTEST },
  { file: 'algebra.sir', text: ALGEBRA },
  { file: 'ml1.sir', text: ML1 },
];
/** These statements define the name that is their first argument. */
const DEFINING = ['DCL', 'EQU', 'LABEL', 'SUBR', 'LINKR'];
/** The label at which a program stops when it has run past its last statement. */
export const PAST_THE_END = 'ZPAST';
/** These statements are added to a program whose last statement lets control go on. */
const END_GUARD = `:MESS,<'$RAN INTO PRGEN$'>;:LABEL,${PAST_THE_END};:GO,${PAST_THE_END},0,X,X;`;
const NAMES_ON_A_LINE = 12;
const MAX_CALLS = 50_000_000;
/** This ends the program, and labels the first word after its literals, where the run-time system puts the stacks. */
const TRAILER = ['%', '[ZEND]', 'ZEND', '%', ''];

export interface LowlOptions {
  /** A run-time system in SIR, to use in place of the one that would be chosen. */
  runtime?: TextTape;
  /** GPM macros that define further statements. */
  macros?: TextTape;
}

export interface Translation {
  diagnostics: Diagnostic[];
  /** The program in the form of macro calls. */
  passOne: string;
  /**
   * This is absent after an error. `runtime` must be assembled first. `placeOf` gives the origin of a line of
   * `program`.
   */
  sir?: { runtime: TextTape[]; program: string; placeOf(line: number): Place | undefined };
}

/**
 * A run-time system, with the names that its blocks list as shared. The program must supply those that it does not
 * define.
 */
interface Runtime {
  name: string;
  tapes: TextTape[];
  listed: Set<string>;
  defined: Set<string>;
}

/** The names that a program defines, and the routines that it expects from elsewhere. */
interface ProgramNames {
  definitions: Statement[];
  defined: Set<string>;
  externalCalls: Statement[];
}

/** Gives as much of a statement's first argument as SIR looks at. */
const nameIn = ({ args }: Statement): string => args[0].slice(0, SIGNIFICANT_CHARACTERS);

function namesOf(statements: readonly Statement[]): ProgramNames {
  const withArguments = statements.filter(({ args }) => args.length > 0);
  const definitions = withArguments.filter(({ operation }) => DEFINING.includes(operation));
  const defined = new Set(definitions.map(nameIn));
  const calls = withArguments.filter(({ operation }) => operation === 'GOSUB');
  return { definitions, defined, externalCalls: calls.filter((call) => !defined.has(nameIn(call))) };
}

/** Errors in a run-time system are ignored here, since assembling it will report them. */
function readRuntime(tape: TextTape): Runtime {
  const tapes = [{ file: 'common.sir', text: COMMON }, tape];
  const listed = new Set<string>();
  const defined = new Set<string>();
  let sharedByBlock: string[] = [];
  for (const item of tapes.flatMap(({ text, file }) => [...itemsOf(text, file, () => undefined)])) {
    if (item.kind === 'block') {
      sharedByBlock = item.names.map(({ name }) => name);
      for (const name of sharedByBlock) listed.add(name);
    } else if (item.kind === 'label' && sharedByBlock.includes(item.name)) {
      defined.add(item.name);
    }
  }
  return { name: tape.file, tapes, listed, defined };
}

function unresolvedCalls({ externalCalls }: ProgramNames, runtime: Runtime): Statement[] {
  return externalCalls.filter(({ args }) => !runtime.defined.has(args[0]));
}

/** Takes the user's own run-time system, or else the one that lacks the fewest of the routines that are called. */
export function runtimeFor(statements: readonly Statement[], own: TextTape | undefined): Runtime {
  const names = namesOf(statements);
  const candidates = own ? [own] : RUNTIMES;
  const lacking = (runtime: Runtime): number =>
    new Set(unresolvedCalls(names, runtime).map(({ args }) => args[0])).size;
  const ranked = candidates.map(readRuntime).sort((left, right) => lacking(left) - lacking(right));
  return ranked[0];
}

/** Checks that the program and its run-time system fit together. */
function linkErrors(source: LowlSource, names: ProgramNames, runtime: Runtime): Diagnostic[] {
  const errors: Diagnostic[] = [];
  if (!names.defined.has('BEGIN')) errors.push(errorAt(source, undefined, 'there is no label BEGIN to start at'));
  for (const { line, args } of unresolvedCalls(names, runtime)) {
    const message = `neither the program nor the run-time system, ${runtime.name}, has a routine ${args[0]}`;
    errors.push(errorAt(source, line, message));
  }
  const reserved = [...runtime.listed, PAST_THE_END].filter((name) => name.startsWith('Z'));
  for (const { line, args } of names.definitions.filter((statement) => reserved.includes(nameIn(statement)))) {
    errors.push(errorAt(source, line, `${args[0]} is a name of the run-time system's; choose another`, args[0]));
  }
  return errors;
}

/** Gives the SIR that opens the program: its list of shared names, and stand-ins for those that it fails to define. */
function header(names: ProgramNames, runtime: Runtime): string[] {
  const isCalled = (name: string): boolean => names.externalCalls.some(({ args }) => args[0] === name);
  const exported = [...runtime.listed].filter((name) => !runtime.defined.has(name));
  const imported = [...runtime.defined].filter(
    (name) => !names.defined.has(name) && (name.startsWith('Z') || isCalled(name)),
  );
  const shared = [...exported, ...imported];
  const rows: string[] = [];
  for (let start = 0; start < shared.length; start += NAMES_ON_A_LINE) {
    rows.push(shared.slice(start, start + NAMES_ON_A_LINE).join(' '));
  }

  // A block is named after the first name in its list.
  const lines = splitLines(`[LOWL ${rows.join('\n ')}]`);
  if (!names.defined.has('LOWL')) lines.push('LOWL');
  for (const name of exported) {
    if (names.defined.has(name) || name === 'ZEND') continue;
    // ERLSO is the label to which a program goes when its stacks overflow. The other names are variables.
    lines.push(name === 'ERLSO' ? 'ERLSO 8 ZFULL' : `${name} +0`);
  }
  return lines;
}

/** Runs the GPM over the statements' macros, and then over these tapes. */
function passTwo(tapes: readonly TextTape[]): Generated {
  const options = { ...lowlExtensions(), mostCalls: MAX_CALLS, pastHalts: true };
  return generate([{ file: 'macros.gpm', text: MACROS }, ...tapes], options);
}

/** A fault in the program is shown at its line of LOWL. One in a file of macros is shown as the GPM gave it. */
function passTwoError(fault: Diagnostic, source: LowlSource): Diagnostic {
  if (fault.file !== source.file) return fault;
  return errorAt(source, fault.line, fault.message.replace(/^NO ARGUMENT.*/, 'this statement needs more arguments'));
}

function sirProgram(generated: Generated, names: ProgramNames, runtime: Runtime): Translation['sir'] {
  const headerLines = header(names, runtime);
  const body = splitLines(generated.text).flatMap((text, index) =>
    text.trim() === '' ? [] : [{ text, place: generated.placeOf(index + 1) }],
  );
  return {
    runtime: runtime.tapes,
    program: [...headerLines, ...body.map(({ text }) => text), ...TRAILER].join('\n'),
    placeOf: (line) => body[line - 1 - headerLines.length]?.place,
  };
}

export function translate({ file, text }: TextTape, options: LowlOptions = {}): Translation {
  const source = { file, lines: splitLines(text) };
  const { statements, diagnostics: syntaxErrors } = readStatements(text, file);
  const passOne = inCallForm(statements);

  // The user's macros are first run alone, to learn which statements they add.
  const userMacros = options.macros ? [options.macros] : [];
  const trialRun = options.macros && passTwo(userMacros);
  if (trialRun?.fault) return { diagnostics: [...syntaxErrors, trialRun.fault], passOne };

  const names = namesOf(statements);
  const runtime = runtimeFor(statements, options.runtime);
  const formErrors = checkStatements(statements, trialRun?.macroNames() ?? []).map(({ line, message }) =>
    errorAt(source, line, message),
  );
  const diagnostics = [...syntaxErrors, ...formErrors, ...linkErrors(source, names, runtime)];
  diagnostics.sort((left, right) => (left.line ?? 0) - (right.line ?? 0));
  if (hasErrors(diagnostics)) return { diagnostics, passOne };

  const calls = isOpenEnded(statements) ? passOne.trimEnd() + END_GUARD : passOne;
  const generated = passTwo([...userMacros, { file, text: calls }]);
  if (generated.fault) return { diagnostics: [...diagnostics, passTwoError(generated.fault, source)], passOne };
  return { diagnostics, passOne, sir: sirProgram(generated, names, runtime) };
}
