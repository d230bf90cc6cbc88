// `ferrite build`: builds a project or a source, writes the program, and may install it in a disk image.
import { count } from '@core/common/format';
import { Options } from '@core/common/options';
import { requireNotInput } from '@core/common/tool';
import type { Program } from '@core/common/toolchain';
import { UsageError } from '@core/common/usage';
import { UserError } from '@core/common/user-error';
import { PROGRAM_ATTRIBUTES } from '@core/formats/os9/attributes';
import { Files, isSameFile, joinImagePath, splitImagePath } from '../platform/files';
import { requireNoDiskAt } from '../platform/whole-images';
import { planFor } from '../session/find-project';
import { installProgram, requireProgramFile } from '../session/install';
import { ProjectError, type Plan } from '../session/plan';
import type { Command } from './command';
import { buildKeeping } from './kept-builds';
import { print, report } from './output';

/** Works out what to build. If ferrite.json has faults, it prints them and returns undefined. */
export async function planOrReport(file: string, files: Files): Promise<Plan | undefined> {
  try {
    return await planFor(file, files, '.');
  } catch (error) {
    if (!(error instanceof ProjectError)) throw error;
    report(error.diagnostics);
    return undefined;
  }
}

export const command: Command = {
  help: `Usage: ferrite build [options] [FOLDER or SOURCE]

Builds the project that FOLDER's ferrite.json describes, or one source, and writes the program.

  -o FILE                    write it there instead
  --install IMAGE,DIRECTORY  also put it in a disk image, with execute attributes

Example: ferrite build --install work.dsk,CMDS hello.a`,

  async run(args) {
    const options = new Options(args, { '-o': 'separate', '--install': 'separate' });
    const [file = '.'] = options.require('', 0, 1);
    const files = new Files();
    const plan = await planOrReport(file, files);
    if (!plan) return 1;
    const install = options.text('--install') ?? plan.install;
    const inImage = install === undefined ? undefined : splitImagePath(install);
    if (install !== undefined && !inImage) throw new UsageError(`--install needs IMAGE,DIRECTORY, not "${install}"`);
    const output = options.text('-o') ?? plan.output;
    requireNotInput({ isSameFile }, output, plan.sources);
    requireNoDiskAt(output);

    const { diagnostics, program, text } = await buildKeeping(plan, files);
    if (text !== undefined) throw new UserError(`${file} makes text, and no program; "ferrite gpm" writes it`);
    if (!report(diagnostics) || !program) return 1;
    requireProgramFile(program);
    // The disk goes first, as it is the likelier to refuse.
    const installed = inImage && installInImage(files, inImage, program);
    files.write(output, program.bytes, { attributes: PROGRAM_ATTRIBUTES });
    const installation = installed ? `, installed as ${installed}` : '';
    print(`${output}: ${count(program.bytes.length, 'byte')}${installation}`);
    return 0;
  },
};

/** Puts the program in the directory `inner` of the image, and returns its path as IMAGE,PATH. */
function installInImage(files: Files, { image, inner }: { image: string; inner: string }, program: Program): string {
  const path = files.disk(image).change('Install', (volume) => installProgram(volume, inner, program));
  return joinImagePath(image, path);
}
