// Ferrite's own tools, as commands of the guest's shell.
import { convertLineEnds } from '../../../../common/text';
import type { Tool, ToolHost } from '../../../../common/tool';
import { UsageError } from '../../../../common/usage';
import { cComp, cOpt, cPass1, cPass2, cPrep } from '../../../../toolchains/os9/commands/c-phases';
import { cc } from '../../../../toolchains/os9/commands/cc';
import { asm } from '../../../../toolchains/os9/commands/asm';
import { dis } from '../../../../toolchains/os9/commands/dis';
import { ident } from '../../../../toolchains/os9/commands/ident';
import { lib } from '../../../../toolchains/os9/commands/lib';
import { rdump } from '../../../../toolchains/os9/commands/rdump';
import { rlink } from '../../../../toolchains/os9/commands/rlink';
import { cAsm, rma } from '../../../../toolchains/os9/commands/rma';
import { Attribute, PROGRAM_ATTRIBUTES, TEXT_ATTRIBUTES } from '../../../../formats/os9/attributes';
import { isOs9Error } from '../../../../formats/os9/errors';
import { StandardPath } from '../../kernel/io/path-table';
import { isScreen } from '../../kernel/io/terminal-path';
import type { GuestFiles } from '../guest-files';
import { say, sayVerbatim, type Step } from '../steps';
import type { BuiltInCommand, Commands } from './command';

/** A program goes to the execution directory, as with the originals, unless it could not be kept there. */
function writeProgram(files: GuestFiles, path: string, bytes: Uint8Array): void {
  const mount = files.process.executionDirectory?.mount;
  const isKept = mount !== undefined && files.kernel.setup.mounts.includes(mount);
  try {
    files.write(path, bytes, PROGRAM_ATTRIBUTES, isKept ? Attribute.execute : 0);
  } catch (error) {
    if (!isOs9Error(error, 'WP') || path.startsWith('/')) throw error;
    files.write(path, bytes, PROGRAM_ATTRIBUTES);
  }
}

/** These tools print source text or a paged listing, which a file or a pipe must get unchanged. */
const SOURCE_PRINTERS: readonly Tool[] = [cc, cPrep, cComp, cPass1, cPass2, cOpt, rma, cAsm, asm];

function printed(tool: Tool, text: string, { process }: GuestFiles): Step {
  if (!SOURCE_PRINTERS.includes(tool)) return say(text);
  return isScreen(process.paths[StandardPath.output]) ? say(text.replaceAll('\f', '\n')) : sayVerbatim(text);
}

export function toolCommand(tool: Tool, usage: string): BuiltInCommand {
  return {
    usage,
    run({ words, files }) {
      const steps: Step[] = [];
      const host: ToolHost = {
        files,
        folder: '.',
        now: () => files.kernel.clock.date,
        isSameFile: (left, right) => files.isSameFile(left, right),
        write: (path, bytes, kind) =>
          kind === 'program'
            ? writeProgram(files, path, bytes)
            : files.write(path, kind === 'text' ? convertLineEnds(bytes, '\r') : bytes, TEXT_ATTRIBUTES),
        readInput() {
          throw new UsageError('name the input file');
        },
        print: (text) => steps.push(printed(tool, text, files)),
        complain: (text) => steps.push(say(text, StandardPath.error)),
      };
      const status = tool.run(words, host);
      return [...steps, { kind: 'exit', status }];
    },
  };
}

/** Looks in the execution directory too, and at a module in memory with -m. */
const identCommand: BuiltInCommand = {
  usage: 'ident [-s] [-x] [-m] FILE...: describe modules; -s briefly, -x in the execution directory, -m in memory',
  run({ words, files, text }) {
    const read = (path: string): Uint8Array =>
      (words.includes('-m') ? files.kernel.modules.find(path)?.bytes : undefined) ??
      files.read(
        path,
        words.includes('-x') || (!files.tryLocate(path) && files.tryLocate(path, Attribute.execute))
          ? Attribute.execute
          : 0,
      );
    const redirected: Tool = {
      ...ident,
      run: (args, host) => ident.run(args, { ...host, files: { read, folderOf: () => '.', find: () => undefined } }),
    };
    return toolCommand(redirected, '').run({
      text,
      files,
      words: words.filter((word) => word !== '-x' && word !== '-m'),
    });
  },
};

export const TOOL_COMMANDS: Commands = {
  cc: toolCommand(cc, 'cc FILE... [-f=PROGRAM]: the C compiler'),
  'c.prep': toolCommand(cPrep, 'c.prep FILE: its preprocessor'),
  'c.comp': toolCommand(cComp, 'c.comp FILE [-o=ASSEMBLY]: the compiler proper'),
  'c.pass1': toolCommand(cPass1, 'c.pass1 FILE [-o=FILE]: its first half'),
  'c.pass2': toolCommand(cPass2, 'c.pass2 FILE [-o=ASSEMBLY]: its second half'),
  'c.opt': toolCommand(cOpt, 'c.opt INPUT [OUTPUT]: the assembly optimiser'),
  rma: toolCommand(rma, 'rma SOURCE -o=OBJECT [-l]: the relocating assembler'),
  'c.asm': toolCommand(cAsm, 'c.asm SOURCE -o=OBJECT: the same, writing the older objects'),
  rlink: toolCommand(rlink, 'rlink OBJECT... -o=PROGRAM [-l=LIBRARY] [-m]: the linker'),
  'c.link': toolCommand(rlink, 'c.link: the same as rlink'),
  asm: toolCommand(asm, 'asm SOURCE -o=PROGRAM: the absolute assembler'),
  lib: toolCommand(lib, 'lib [-o=LIBRARY] FILE...: list or make a library'),
  rdump: toolCommand(rdump, 'rdump [-a] FILE...: describe object files'),
  dis: toolCommand(dis, 'dis FILE: disassemble modules'),
  ident: identCommand,
};
