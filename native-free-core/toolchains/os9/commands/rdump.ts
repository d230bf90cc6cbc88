// The command `ferrite rdump`, which shows what is in relocatable object files. ../tools/rdump.ts makes the text.
import { asText, type Tool } from '../../../common/tool';
import { readRofs } from '../../../formats/os9/rof';
import { withBuiltIns } from '../sdk/sdk';
import { dumpRof } from '../tools/rdump';
import { Options } from '../../../common/options';

export const rdump: Tool = {
  help: `Usage: ferrite rdump [options] FILE...

Describes each psect in object files or libraries.

  -g  with its global names
  -r  with its references to external names, and its common blocks
  -o  with its local references
  -a  with all of those

Example: ferrite rdump -a hello.r`,

  run(args, host) {
    const options = new Options(args, { '-g': 'flag', '-r': 'flag', '-o': 'flag', '-a': 'flag' });
    const files = withBuiltIns(host.files, host.folder);
    const detail = {
      globals: options.has('-g', '-a'),
      externals: options.has('-r', '-a'),
      locals: options.has('-o', '-a'),
    };
    for (const file of options.require('an object file or library', 1)) {
      const members = readRofs(files.read(file), file);
      host.print(asText(members.flatMap(({ rof }) => dumpRof(rof, detail))));
    }
    return 0;
  },
};
