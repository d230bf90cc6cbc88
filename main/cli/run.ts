import path from 'node:path';
import { baseName } from '@core/common/source-files';
import { UsageError } from '@core/common/usage';
import { targetOfProgram } from '@core/targets/targets';
import { splitImagePath } from '../platform/files';
import { statOf } from '../platform/host-files';
import { buildPlan, PROJECT_FILE } from '../session/projects';
import { planOrReport } from './build';
import type { Command } from './command';
import { runGuest } from './guest';
import {
  COMMON_HELP,
  ELLIOTT_HELP,
  givenOptions,
  GUEST_OPTIONS,
  InputFiles,
  OS9_HELP,
  requireOwnOptions,
  requireOwnSettings,
  UM_HELP,
} from './guest-options';
import { Options } from '@core/common/options';
import { printText, report } from './output';

export const command: Command = {
  help: `Usage: ferrite run [options] FILE [arguments]

Runs a program. FILE may be a module, a .um or .umz, a tape, a source, which is built first, or a project's folder.
The current folder is the program's data directory, and its status is the exit status.
Ctrl-] stops a program that takes over the keyboard.

${COMMON_HELP}

For OS-9, which alone takes arguments:
${OS9_HELP}

For the Universal Machine:
${UM_HELP}

For the Elliott:
${ELLIOTT_HELP}

Example: ferrite run --mount /d1=work.dsk list.a /d1/startup`,

  passesArgumentsOn: true,

  async run(args) {
    const options = new Options(args, GUEST_OPTIONS, true);
    const [file, ...words] = options.require('the file to run', 1);
    const files = new InputFiles();
    const bytes = statOf(file)?.isDirectory() ? undefined : files.read(file);
    const target = bytes && targetOfProgram(bytes, file);
    // A program on a disk finds the programs that it starts beside itself.
    const executionDirectory = splitImagePath(file) && files.folderOf(file);
    if (target) {
      requireOwnOptions(target, options, words);
      return runGuest(
        {
          target: await target.load(),
          program: { name: baseName(file), bytes },
          arguments: words.join(' '),
          executionDirectory,
        },
        options,
        files,
      );
    }

    const plan = await planOrReport(file, files);
    if (!plan) return 1;
    requireOwnOptions(plan.target, options, words);
    requireOwnSettings(plan, path.join(plan.folder, PROJECT_FILE));
    const build = await buildPlan(plan, files);
    if (!report(build.diagnostics)) return 1;
    if (!build.program) {
      // The text is piped untouched in any case, which is all that --raw asks.
      const unused = givenOptions(options).filter((name) => name !== '--raw');
      if (unused.length > 0)
        throw new UsageError(`${file} makes text, and no program, so there is no machine for ${unused.join(' or ')}`);
      printText(Buffer.from(build.text ?? ''));
      return 0;
    }
    return runGuest(
      {
        target: await plan.target.load(),
        program: build.program,
        arguments: words.length > 0 ? words.join(' ') : (plan.arguments ?? ''),
        machine: plan.machine,
        mounts: plan.mounts,
      },
      options,
      files,
    );
  },
};
