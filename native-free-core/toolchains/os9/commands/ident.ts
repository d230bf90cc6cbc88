import { printable } from '../../../common/format';
import { asText, type Tool, type ToolHost } from '../../../common/tool';
import { readModules } from '../../../formats/os9/module';
import { identify, identifyBriefly } from '../tools/ident';
import { Options } from '../../../common/options';

/** Returns whether every CRC is good. */
function identifyFiles(names: readonly string[], host: ToolHost, briefly: boolean): boolean {
  const good = names.map((name) => {
    const modules = readModules(host.files.read(name), name).map((module) => ({
      ...module,
      name: printable(module.name),
    }));
    host.print(asText(briefly ? modules.map(identifyBriefly) : modules.flatMap(identify)));
    return modules.every(({ crcIsGood }) => crcIsGood);
  });
  return !good.includes(false);
}

export const ident: Tool = {
  help: `Usage: ferrite ident [-s] FILE...

Describes each module in the files, and checks its CRC. The status is 1 if one is bad.

  -s  one line each: edition, type, CRC, "." if that is good or "?" if not, name

Example: ferrite ident -s boot.dsk,OS9Boot`,

  run(args, host) {
    const options = new Options(args, { '-s': 'flag' });
    return identifyFiles(options.require('a file of modules', 1), host, options.has('-s')) ? 0 : 1;
  },
};
