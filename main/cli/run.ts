import { baseName } from '@core/common/source-files';
import { targetOfProgram } from '@core/targets';
import { Files, splitImagePath } from '../platform/files';
import { statOf } from '../platform/host-files';
import { buildPlan } from '../platform/projects';
import { planOrReport } from './build';
import type { Command } from './command';
import { GUEST_HELP, GUEST_OPTIONS, OTHER_MACHINES_HELP, runGuest } from './guest';
import { Options } from '@core/common/options';
import { printText, report } from './output';

export const command: Command = {
  help: `Usage: ferrite run [options] FILE [arguments]

Runs a program. FILE may be a module, a .um or .umz, a tape, a source, which is built first, or a project's folder.
The current folder is the program's data directory, and its status is the exit status.
Ctrl-] stops a program that takes over the keyboard.

${GUEST_HELP}
${OTHER_MACHINES_HELP}

Example: ferrite run --mount /d1=work.dsk list.a /d1/startup`,

  passesArgumentsOn: true,

  async run(args) {
    const options = new Options(args, GUEST_OPTIONS, true);
    const [file, ...words] = options.require('the file to run', 1);
    const files = new Files();
    const bytes = statOf(file)?.isDirectory() ? undefined : files.read(file);
    const target = bytes && targetOfProgram(bytes, file);
    // A program on a disk finds the programs that it starts beside itself.
    const executionDirectory = splitImagePath(file) && files.folderOf(file);
    if (target)
      return runGuest(
        {
          target: await target.load(),
          program: { name: baseName(file), bytes },
          arguments: words.join(' '),
          sources: [file],
          executionDirectory,
        },
        options,
        files,
      );

    const plan = await planOrReport(file, files);
    const build = plan && (await buildPlan(plan, files));
    if (!build || !report(build.diagnostics)) return 1;
    if (!build.program) {
      printText(Buffer.from(build.text ?? ''));
      return 0;
    }
    return runGuest(
      {
        target: await plan.target.load(),
        program: build.program,
        arguments: words.length > 0 ? words.join(' ') : (plan.arguments ?? ''),
        sources: plan.sources,
        machine: plan.machine,
        mounts: plan.mounts,
      },
      options,
      files,
    );
  },
};
