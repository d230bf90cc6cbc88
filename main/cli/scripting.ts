// What `boot` and `run` share for --script: the help, and reading the script.
import path from 'node:path';
import type { MachineProfile } from '@core/common/machine';
import { requireNotInput } from '@core/common/tool';
import { UserError } from '@core/common/user-error';
import { isSameFile, type Files } from '../platform/files';
import { statOf } from '../platform/host-files';
import type { Launch } from '../session/launch';
import { parseScript } from '../session/script';
import { withScript } from '../session/script-run';
import { STEPS } from '../session/script-steps';

const HELP_COLUMN = 22;

export const SCRIPT_HELP = `A script has a step on each line, and runs unthrottled. A step that is not met in two emulated minutes fails with
status 1 and prints the screen. The machine stops after the last. A line that starts with # is a comment.
${STEPS.map(({ name, operand = '', help }) => `  ${name} ${operand}`.padEnd(HELP_COLUMN) + help).join('\n')}`;

/** Reads and checks a script. The function that this returns gives it to a launch, once the run's inputs are known. */
export function readScript(file: string, machine: MachineProfile, files: Files): (launch: Launch) => Launch {
  const script = parseScript(files.read(file), file, machine);
  return (launch) => {
    for (const output of script.outputs) {
      requireNotInput({ isSameFile }, output, [...files.inputs]);
      const folder = path.dirname(output);
      if (!statOf(folder)?.isDirectory())
        throw new UserError(`${file}: there is no folder ${folder} to put ${output} in`);
    }
    return withScript(launch, script, (output, bytes) => files.write(output, bytes));
  };
}
