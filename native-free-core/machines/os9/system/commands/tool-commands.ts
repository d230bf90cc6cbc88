// Ferrite's own compiler, assemblers and linker, as built-in commands of the guest's shell. Each is the same Tool that
// the `ferrite` command runs on the host. Here it is given the guest's files, and what it prints becomes steps.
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

/**
 * A program goes to the execution directory, as with Microware's tools. If that is on a built-in disk, which is lost
 * with the machine, or on a write-protected one, the program goes to the data directory instead.
 */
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

function printStep(tool: Tool, text: string, { process }: GuestFiles): Step {
  if (!SOURCE_PRINTERS.includes(tool)) return say(text);
  if (!isScreen(process.paths[StandardPath.output])) return sayVerbatim(text);
  // A listing's form feeds would clear the screen.
  return say(text.replaceAll('\f', '\n'));
}

/** Makes a built-in command of a tool. The tool runs to its end at once, and its output is written afterwards. */
function toolCommand(tool: Tool, usage: string): BuiltInCommand {
  return {
    usage,
    run({ words, files }) {
      const steps: Step[] = [];
      const host: ToolHost = {
        files,
        folder: '.',
        now: () => files.kernel.clock.date,
        isSameFile: (left, right) => files.isSameFile(left, right),
        write(path, bytes, kind) {
          if (kind === 'program') writeProgram(files, path, bytes);
          else if (kind === 'text') files.write(path, convertLineEnds(bytes, '\r'), TEXT_ATTRIBUTES);
          else files.write(path, bytes, TEXT_ATTRIBUTES);
        },
        readInput() {
          throw new UsageError('name the input file');
        },
        print: (text) => steps.push(printStep(tool, text, files)),
        complain: (text) => steps.push(say(text, StandardPath.error)),
      };
      const status = tool.run(words, host);
      return [...steps, { kind: 'exit', status }];
    },
  };
}

/** The guest's `ident` has two options that the tool knows nothing of. Both say where a module is to be read from. */
const identCommand: BuiltInCommand = {
  usage: 'ident [-s] [-x] [-m] FILE...: describe modules; -s briefly, -x in the execution directory, -m in memory',
  run({ words, files, text }) {
    function read(path: string): Uint8Array {
      const inMemory = words.includes('-m') ? files.kernel.modules.find(path) : undefined;
      if (inMemory) return inMemory.bytes;
      const usesExecutionDirectory =
        words.includes('-x') || (!files.tryLocate(path) && files.tryLocate(path, Attribute.execute));
      return files.read(path, usesExecutionDirectory ? Attribute.execute : 0);
    }

    const modules = { read, folderOf: () => '.', find: () => undefined };
    const tool: Tool = { ...ident, run: (args, host) => ident.run(args, { ...host, files: modules }) };
    const toolWords = words.filter((word) => word !== '-x' && word !== '-m');
    return toolCommand(tool, '').run({ text, files, words: toolWords });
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
