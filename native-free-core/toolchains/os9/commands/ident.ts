// The command `ferrite ident`, which shows and checks the headers of OS-9 modules. ../tools/ident.ts makes the text.
import { printable } from '../../../common/format';
import { asText, type Tool, type ToolHost } from '../../../common/tool';
import { readModules } from '../../../formats/os9/module';
import { identify, identifyBriefly } from '../tools/ident';
import { Options } from '../../../common/options';

/** Describes the modules of one file, and returns whether every CRC is good. */
function identifyFile(file: string, host: ToolHost, isBrief: boolean): boolean {
  const modules = readModules(host.files.read(file), file);
  // The name in a damaged module may hold control codes, which must not reach the terminal.
  const shown = modules.map((module) => ({ ...module, name: printable(module.name) }));
  host.print(asText(isBrief ? shown.map(identifyBriefly) : shown.flatMap(identify)));
  return modules.every(({ crcIsGood }) => crcIsGood);
}

export const ident: Tool = {
  help: `Usage: ferrite ident [-s] FILE...

Describes each module in the files, and checks its CRC. The status is 1 if one is bad.

  -s  one line each: edition, type, CRC, "." if that is good or "?" if not, name

Example: ferrite ident -s boot.dsk,OS9Boot`,

  run(args, host) {
    const options = new Options(args, { '-s': 'flag' });
    let status = 0;
    for (const file of options.require('a file of modules', 1)) {
      const isGood = identifyFile(file, host, options.has('-s'));
      if (!isGood) status = 1;
    }
    return status;
  },
};
