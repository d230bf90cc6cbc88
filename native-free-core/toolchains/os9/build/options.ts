// Turns a build's options into what the assemblers and the compiler take. A project has one set of options for all its
// languages, so a name that is defined as text means something only to C, and a pragma only to assembly language.
import type { Processor } from '../../../chips/m6809/instructions';
import type { Diagnostic } from '../../../common/diagnostics';
import type { BuildOptions, Defines } from '../../../common/toolchain';
import {
  applyPragma,
  DEFAULT_PRAGMAS,
  isRefused,
  pragmaProblem,
  settingOf,
  type Pragmas,
} from '../asm/absolute/pragmas';

interface AssemblerOptions {
  includeFolders?: readonly string[];
  defines: Record<string, number>;
  /** The pragmas are for the absolute dialect, and the processor is for RMA's. */
  pragmas: Pragmas;
  processor: Processor;
}

export function definesFor(file: string, options: BuildOptions = {}): Defines {
  return { ...options.defines, ...options.sourceDefines?.[file] };
}

/** RMA has the 6309's instructions only if a pragma asks for them. */
export function relocatingProcessor({ pragmas = [] }: BuildOptions = {}): Processor {
  const stated = { ...DEFAULT_PRAGMAS, '6309': false };
  for (const name of pragmas) applyPragma(stated, name);
  return stated['6309'] ? '6309' : '6809';
}

export function assemblerOptions(file: string, options: BuildOptions = {}): AssemblerOptions {
  const defines: Record<string, number> = {};
  for (const [name, value] of Object.entries(definesFor(file, options))) {
    if (typeof value === 'number') defines[name] = value;
  }
  const pragmas = { ...DEFAULT_PRAGMAS };
  for (const name of options.pragmas ?? []) applyPragma(pragmas, name);
  return { includeFolders: options.includeFolders, defines, pragmas, processor: relocatingProcessor(options) };
}

/** Reports, against `file`, the pragmas that cannot be obeyed. */
export function pragmaDiagnostics(
  file: string,
  isAbsolute: boolean,
  { pragmas = [] }: BuildOptions = {},
): Diagnostic[] {
  return pragmas.flatMap((name): Diagnostic[] => {
    const outcome = applyPragma({ ...DEFAULT_PRAGMAS }, name);
    const problem = pragmaProblem(name, outcome, false);
    if (problem) return [{ severity: isRefused(outcome) ? 'error' : 'warning', message: problem, file }];
    if (isAbsolute || settingOf(name) === '6309') return [];
    return [{ severity: 'warning', message: `the pragma "${name}" concerns only mod/emod sources`, file }];
  });
}
