// What `ferrite run` and `ferrite build` share: finding the project, asking where there is a choice, and building it.
import type { Build } from '@core/common/toolchain';
import { UsageError } from '@core/common/usage';
import { UserError } from '@core/common/user-error';
import { isMeantBy, type Question } from '@core/project/questions';
import type { Files } from '../platform/files';
import { planFor } from '../session/find-project';
import { openQuestionOf, ProjectError, type Plan } from '../session/plan';
import { useKeptBuilds } from './kept-builds';
import { complain, report } from './output';

export const CHOOSE_OPTION = { '--choose': 'separate' } as const;
export const CHOOSE_HELP = 'where there are several programs, or files that define a name, take this one';

const MAX_NAMED_OPTIONS = 40;

/** Works out what to build. If ferrite.json has faults, it prints them and returns undefined. */
export async function planOrReport(file: string, choices: readonly string[], files: Files): Promise<Plan | undefined> {
  useKeptBuilds();
  try {
    const plan = await planFor(file, files, '.', choices);
    const open = openQuestionOf(plan);
    const options = plan.questions?.flatMap((question) => question.options) ?? [];
    const idle = choices.find((choice) => !options.some((option) => isMeantBy(option, choice)));
    if (open) throw new UserError(asked(open));
    if (idle !== undefined) throw new UsageError(`--choose ${idle}: there is no such choice to make`);
    return plan;
  } catch (error) {
    if (!(error instanceof ProjectError)) throw error;
    report(error.diagnostics);
    return undefined;
  }
}

function asked({ message, options }: Question): string {
  const names = options.slice(0, MAX_NAMED_OPTIONS).map(({ label }) => label);
  const rest = options.length - names.length;
  const list = names.join(', ') + (rest > 0 ? ` and ${rest} more` : '');
  return `${message}: ${list}\nSay which, as in --choose ${/^[\w./-]+$/.test(names[0]) ? names[0] : `"${names[0]}"`}`;
}

/** Prints a build's diagnostics, and after an error what was assumed. Returns true if there is no error. */
export function reportBuild({ workedOut }: Plan, { diagnostics }: Build): boolean {
  if (report(diagnostics)) return true;
  if (workedOut?.basis !== undefined) complain(`note: the sources and options are those of ${workedOut.basis}.`);
  for (const note of workedOut?.notes ?? []) complain(`note: ${note}`);
  return false;
}
