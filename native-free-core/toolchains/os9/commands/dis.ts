// The command `ferrite dis`: its options and its output. ../tools/disassemble.ts does the work.
import { asText, deliver, type Tool } from '../../../common/tool';
import { disassemble } from '../tools/disassemble';
import { Options } from '../../../common/options';

export const dis: Tool = {
  help: `Usage: ferrite dis [options] FILE

Disassembles the modules in FILE, or bare code, into source that "ferrite asm" turns back into the same bytes.

  -o FILE  write the source there
  --6309   know the 6309's instructions; by default only in a module that is marked as 6309 code

Example: ferrite dis boot.dsk,CMDS/list -o list.asm`,

  run(args, host) {
    const options = new Options(args, { '-o': 'separate', '--6309': 'flag' });
    const [file] = options.require('the file to disassemble', 1, 1);
    const processor = options.has('--6309') ? '6309' : undefined;
    const lines = disassemble(host.files.read(file), file, processor);
    return deliver(host, asText(lines), options.text('-o'), [file]);
  },
};
