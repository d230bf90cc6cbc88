import { asText, report, requireNotInput, type Tool } from '../../../common/tool';
import { UsageError } from '../../../common/usage';
import { baseName } from '../../../common/source-files';
import { readUnits } from '../link/selection';
import { linkedNameFor } from '../build/module-name';
import { link } from '../link/link';
import { printMap } from '../link/printed-map';
import { withBuiltIns } from '../sdk/sdk';
import { Options } from '../../../common/options';

const OPTIONS = {
  '-o': 'value',
  '-n': 'value',
  '-l': 'value',
  '-e': 'value',
  '-E': 'value',
  '-M': 'value',
  '-b': 'value',
  '-m': 'flag',
  '-s': 'flag',
  '-t': 'flag',
} as const;

export function memorySize(text: string, option: string): number {
  const size = /^(\d{1,6})(k?)$/i.exec(text);
  if (!size) throw new UsageError(`${option} needs a number of pages, or of kilobytes as in 4K, not "${text}"`);
  return Number(size[1]) * (size[2] ? 1024 : 256);
}

export const rlink: Tool = {
  help: `Usage: ferrite rlink MAINLINE [OBJECT...] -o=FILE [options]

Links relocatable objects into an OS-9 module. root.r, sys.l, cstart.r and clib.l are built in.

  -o=FILE   write the module; its last element is the module's name
  -n=NAME   name the module otherwise
  -l=FILE   search a library; each is read once, in the order given
  -e=N      set the edition (also -E=N)
  -M=N, NK  add N pages, or N kilobytes, to the data area
  -m        print the linkage map
  -s        print the map with its symbols
  -b=ENTRY  make a subroutine for Basic09 that starts at ENTRY
  -t        let that subroutine have variables

Example: ferrite rlink main.r text.r -l=sys.l -o=list -m`,

  run(args, host) {
    const options = new Options(args, OPTIONS);
    const [objects, libraries] = [options.require('the object files', 1), options.all('-l')];
    const output = options.text('-o');
    if (output === undefined) throw new UsageError('no output file: give one with -o=');
    requireNotInput(host, output, [...objects, ...libraries]);
    const edition = options.number('-e', '-E');
    if (edition !== undefined && edition !== (edition & 0xff))
      host.complain(`warning: an edition is one byte, so ${edition} becomes ${edition & 0xff}\n`);

    const inputs = withBuiltIns(host.files, host.folder);
    const name = options.text('-n') ?? linkedNameFor(baseName(output));
    const entry = options.text('-b');
    if (entry === undefined && options.has('-t')) host.complain('warning: -t does nothing without -b=\n');
    const { diagnostics, result } = link({
      name,
      objects: objects.flatMap((file) => readUnits(inputs.read(file), file)),
      libraries: libraries.map((file) => readUnits(inputs.read(file), file)),
      edition,
      extraMemory: memorySize(options.text('-M') ?? '0', '-M'),
      basic09: entry === undefined ? undefined : { entry, allowVariables: options.has('-t') },
    });
    if (!report(host, diagnostics) || !result) {
      if (diagnostics.some(({ message }) => message.startsWith('unresolved')))
        host.complain('linker fatal: unresolved references\n');
      return 1;
    }
    host.write(output, result.module, 'program');
    if (entry !== undefined && options.has('-t'))
      host.print(asText([`BASIC09 static data size is ${result.layout.dataEnd} bytes`]));
    if (options.has('-m', '-s')) host.print(asText(printMap(result.layout, name, output, options.has('-s'))));
    return 0;
  },
};
