// `ferrite build`: builds a project or a source, writes the program, and may install it in a disk image.
import { count } from '@core/common/format';
import { Options } from '@core/common/options';
import { decodeText, encodeText } from '@core/common/text';
import { requireNotInput } from '@core/common/tool';
import type { Build, Program } from '@core/common/toolchain';
import { UsageError } from '@core/common/usage';
import { UserError } from '@core/common/user-error';
import { PROGRAM_ATTRIBUTES } from '@core/formats/os9/attributes';
import { changesFor, findingsOf } from '@core/project/findings';
import { Files, isSameFile, joinImagePath, splitImagePath } from '../platform/files';
import { pathIn } from '../platform/folders';
import { requireNoDiskAt } from '../platform/whole-images';
import { installProgram, requireProgramFile } from '../session/install';
import { PROJECT_FILE, readProject, type Plan } from '../session/plan';
import type { Command } from './command';
import { buildKeeping } from './kept-builds';
import { print } from './output';
import { CHOOSE_HELP, CHOOSE_OPTION, planOrReport, reportBuild } from './planning';

export const command: Command = {
  help: `Usage: ferrite build [options] [FOLDER or SOURCE]

Builds a folder's program, or the one that a source belongs to, and writes it. With no ferrite.json, the sources come
from a makefile or a compile script, or else from what the main file needs.

  -o FILE                    write it there instead
  --install IMAGE,DIRECTORY  also put it in a disk image, with execute attributes
  --choose NAME              ${CHOOSE_HELP}
  --save                     also save what was worked out, as ferrite.json

Example: ferrite build --install work.dsk,CMDS hello.a`,

  async run(args) {
    const options = new Options(args, {
      '-o': 'separate',
      '--install': 'separate',
      '--save': 'flag',
      ...CHOOSE_OPTION,
    });
    const [file = '.'] = options.require('', 0, 1);
    const files = new Files();
    const plan = await planOrReport(file, options.all('--choose'), files);
    if (!plan) return 1;
    const install = options.text('--install') ?? plan.install;
    const inImage = install === undefined ? undefined : splitImagePath(install);
    if (install !== undefined && !inImage) throw new UsageError(`--install needs IMAGE,DIRECTORY, not "${install}"`);
    const output = options.text('-o') ?? plan.output;
    requireNotInput({ isSameFile }, output, plan.sources);
    requireNoDiskAt(output);

    const build = await buildKeeping(plan, files);
    const { program, text } = build;
    if (options.has('--save')) await saveFindings(plan, build, files);
    if (text !== undefined) throw new UserError(`${file} makes text, and no program; "ferrite gpm" writes it`);
    if (!reportBuild(plan, build) || !program) return 1;
    requireProgramFile(program);
    // The disk goes first, as it is the likelier to refuse.
    const installed = inImage && installInImage(files, inImage, program);
    files.write(output, program.bytes, { attributes: PROGRAM_ATTRIBUTES });
    const installation = installed ? `, installed as ${installed}` : '';
    print(`${output}: ${count(program.bytes.length, 'byte')}${installation}`);
    return 0;
  },
};

/** The settings are saved even if the build has failed, since they are then a start for setting it right. */
async function saveFindings({ workedOut, folder: planFolder }: Plan, { dialect }: Build, files: Files): Promise<void> {
  const folder = workedOut?.folder ?? planFolder;
  const project = await readProject(folder, files);
  if (workedOut && project?.settings.sources)
    throw new UserError(`${project.file} describes another program, so it is left as it is`);
  const findings = findingsOf(workedOut, dialect) ?? { settings: workedOut?.settings ?? {}, notes: [] };
  const { editedProject, EMPTY_PROJECT } = await import('../session/project-edits');
  const file = project?.file ?? pathIn(folder, PROJECT_FILE);
  const { text, style } = decodeText(project ? files.read(file) : Buffer.from(EMPTY_PROJECT), file);
  const lineEnd = splitImagePath(file) ? '\r' : style.lineEnd;
  files.write(
    file,
    encodeText(editedProject(text, changesFor(findings, project?.settings)), { ...style, lineEnd }, file),
  );
  print(`${file}: saved`);
}

/** Puts the program in the directory `inner` of the image, and returns its path as IMAGE,PATH. */
function installInImage(files: Files, { image, inner }: { image: string; inner: string }, program: Program): string {
  const path = files.disk(image).change('Install', (volume) => installProgram(volume, inner, program));
  return joinImagePath(image, path);
}
