// The command `ferrite rlink`, with the options of Microware's linker. ../link/link.ts does the work.
import { asText, report, requireNotInput, type Tool, type ToolHost } from '../../../common/tool';
import { UsageError } from '../../../common/usage';
import { baseName } from '../../../common/source-files';
import { readUnits } from '../link/selection';
import { linkedNameFor } from '../build/module-name';
import { link, type LinkRequest } from '../link/link';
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

type RlinkOptions = Options<keyof typeof OPTIONS>;

const PAGE_SIZE = 256;
const KILOBYTE = 1024;

/** Reads a size as OS-9's commands write one, in pages or in kilobytes, and returns it in bytes. */
export function memorySize(text: string, option: string): number {
  const match = /^(\d{1,6})(k?)$/i.exec(text);
  if (!match) throw new UsageError(`${option} needs a number of pages, or of kilobytes as in 4K, not "${text}"`);
  const [, digits, unit] = match;
  return Number(digits) * (unit ? KILOBYTE : PAGE_SIZE);
}

function editionOf(options: RlinkOptions, host: ToolHost): number | undefined {
  const edition = options.number('-e', '-E');
  if (edition !== undefined && edition !== (edition & 0xff))
    host.complain(`warning: an edition is one byte, so ${edition} becomes ${edition & 0xff}\n`);
  return edition;
}

function basic09Of(options: RlinkOptions, host: ToolHost): LinkRequest['basic09'] {
  const entry = options.text('-b');
  if (entry !== undefined) return { entry, allowVariables: options.has('-t') };
  if (options.has('-t')) host.complain('warning: -t does nothing without -b=\n');
  return undefined;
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
    const objectFiles = options.require('the object files', 1);
    const libraryFiles = options.all('-l');
    const output = options.text('-o');
    if (output === undefined) throw new UsageError('no output file: give one with -o=');
    requireNotInput(host, output, [...objectFiles, ...libraryFiles]);
    const edition = editionOf(options, host);
    const name = options.text('-n') ?? linkedNameFor(baseName(output));
    const basic09 = basic09Of(options, host);

    const files = withBuiltIns(host.files, host.folder);
    const objects = objectFiles.flatMap((file) => readUnits(files.read(file), file));
    const libraries = libraryFiles.map((file) => readUnits(files.read(file), file));
    const extraMemory = memorySize(options.text('-M') ?? '0', '-M');
    const { diagnostics, result } = link({ name, objects, libraries, edition, extraMemory, basic09 });
    if (!report(host, diagnostics) || !result) {
      // RLINK ends with this line, which scripts may look for.
      if (diagnostics.some(({ message }) => message.startsWith('unresolved')))
        host.complain('linker fatal: unresolved references\n');
      return 1;
    }

    const { module, layout } = result;
    host.write(output, module, 'program');
    if (basic09?.allowVariables) host.print(asText([`BASIC09 static data size is ${layout.dataEnd} bytes`]));
    if (options.has('-m', '-s')) host.print(asText(printMap(layout, name, output, options.has('-s'))));
    return 0;
  },
};
