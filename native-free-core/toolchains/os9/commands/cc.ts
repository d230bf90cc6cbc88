import { Options } from '../../../common/options';
import { baseName, extensionOf, stemOf } from '../../../common/source-files';
import { asText, report, requireNotInput, type Tool, type ToolHost } from '../../../common/tool';
import { UsageError } from '../../../common/usage';
import { NAME_LIMIT, requireGoodName } from '../../../formats/rbf/names';
import { assembleRelocatable } from '../asm/rma/rma';
import { moduleNameFor } from '../build/module-name';
import { assembleCompiled, assemblyText, compile, type CompileRequest } from '../cc/compile';
import { withCNames } from '../cc/link-faults';
import { writeRof } from '../../../formats/os9/rof';
import { link } from '../link/link';
import { readUnits, type Unit } from '../link/selection';
import { builtInUnits, C_LIBRARY, C_START, needsSystemNames, SYSTEM_LIBRARY, withBuiltIns } from '../sdk/sdk';
import { memorySize } from './rlink';

const OPTIONS = {
  '-a': 'flag',
  '-r': 'flag',
  '-o': 'flag',
  '-p': 'flag',
  '-c': 'flag',
  '-s': 'flag',
  '-x': 'flag',
  '-q': 'flag',
  '--strict': 'flag',
  '-e': 'value',
  '-m': 'value',
  '-l': 'value',
  '-f': 'value',
  '-d': 'value',
  '-n': 'value',
  '-i': 'value',
} as const;
type Given = Options<keyof typeof OPTIONS>;

const COMMAND_FILE = 'c.com';
const MULTIPLE_OUTPUT = 'output';

/** The letters of options may be in either case; their values are left alone. */
export function inLowerCase(args: readonly string[]): string[] {
  return args.map((arg) => arg.replace(/^-[aropcsxq]*[a-z]?/i, (letters) => letters.toLowerCase()));
}

export function definitions(written: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    written.map((text) => {
      const [, name, value = '1'] = /^([A-Za-z_]\w*)(?:=(.*))?$/s.exec(text) ?? [];
      if (name === undefined) throw new UsageError(`-d needs NAME or NAME=TEXT, not "${text}"`);
      return [name, value];
    }),
  );
}

export function checkedEdition(edition: number | undefined): number | undefined {
  if (edition !== undefined && edition !== (edition & 0xff))
    throw new UsageError(`-e needs an edition from 0 to 255, not ${edition}`);
  return edition;
}

const withExtension = (file: string, extension: string): string =>
  file.slice(0, file.length - extensionOf(file).length) + extension;
const encoded = (text: string): Uint8Array => new TextEncoder().encode(text);

/** What cc1 -x leaves: the phases, as a script for the OS-9 shell. */
function commandFile(options: Given, output: string): string[] {
  const flags = (...names: (keyof typeof OPTIONS)[]): string =>
    options.given
      .filter(([name]) => names.includes(name))
      .map(([name, value]) => ` ${name}${value && name !== '-d' ? '=' : ''}${value}`)
      .join('');
  const steps = options.operands.flatMap((file) => {
    const [stream, assembly, object] = ['.m', '.a', '.r'].map((extension) => withExtension(file, extension));
    const compiling = [
      `c.prep ${file}${flags('-d', '-e', '-i')}${options.has('-c') ? ' -l' : ''} >-${stream}`,
      `c.comp ${stream}${flags('-s', '-p')} -o=${assembly}`,
      `del ${stream}`,
    ];
    const assembling = options.has('-a') ? [] : [`c.asm ${assembly} -o=${object}`];
    return (
      { '.c': [...compiling, ...assembling, ...assembling.map(() => `del ${assembly}`)], '.a': assembling }[
        extensionOf(file)
      ] ?? []
    );
  });
  const objects = options.operands.map((file) => withExtension(file, '.r')).join(' ');
  const linking = `c.link /dd/lib/${C_START} ${objects} -o=${output}${flags('-n', '-e', '-l')}${flags('-m').toUpperCase()} -l=/dd/lib/${C_LIBRARY}`;
  return options.has('-a', '-r') ? steps : [...steps, linking];
}

/** Returns undefined after an error, and nothing to link if it stops at assembly. */
function translate(file: string, options: Given, host: ToolHost, request: CompileRequest): Unit[] | undefined {
  const context = { files: request.files, folder: host.folder, now: host.now() };
  const kind = extensionOf(file);
  if (kind === '.r') return readUnits(request.files.read(file), file);
  const compiled = kind === '.c' ? compile(file, request) : undefined;
  if (compiled && !report(host, compiled.diagnostics)) return undefined;
  const save = (extension: string, bytes: Uint8Array): void => {
    const output = withExtension(file, extension);
    requireNotInput(host, output, [...options.operands, ...(compiled?.inputs ?? [])]);
    host.write(output, bytes, extension === '.a' ? 'text' : 'data');
  };
  if (options.has('-a')) {
    if (compiled?.lines) save('.a', encoded(assemblyText(compiled.lines)));
    return [];
  }
  const { rof, diagnostics } = compiled?.lines
    ? assembleCompiled(file, compiled.lines, context)
    : assembleRelocatable({ ...context, sources: [file], version: 0 });
  if (!report(host, diagnostics) || !rof) return undefined;
  if (options.has('-r') || options.operands.length > 1) save('.r', writeRof(rof));
  return [{ rof, file }];
}

export const cc: Tool = {
  help: `Usage: ferrite cc [options] FILE...

Compiles .c files, assembles .a files and links them with .r files and the C library. One file gives a program of its
own name. Several give "output", and leave a .r file beside each source. Options may be in either case.

  -f=FILE        write the program there
  -n=NAME        name the module otherwise
  -a             stop at assembly, in .a files; -c adds the C as comments
  -r             stop at objects, in .r files
  -dNAME[=TEXT]  define a macro (as 1 by default)
  -i=FOLDER      look there for included files
  -l=FILE        search this library before the standard one
  -m=N, NK       add N pages, or N kilobytes, to the data area
  -e=N           set the edition
  -s             leave out the stack checks
  -o             leave out the optimiser
  -p             count the calls of each function, and print the counts at the end
  -x             only write the commands for each phase, to ${COMMAND_FILE}
  -q             is accepted; nothing is printed anyway
  --strict       refuse what the compiler of 1983 did not have

Example: ferrite cc main.c text.c -f=list`,

  run(args, host) {
    const options: Given = new Options(inLowerCase(args), OPTIONS);
    const sources = options.require('a .c, .a or .r file', 1);
    const odd = sources.find((file) => !/^\.[car]$/.test(extensionOf(file)));
    if (odd !== undefined)
      throw new UsageError(
        `${odd} is not a .c, .a or .r file${options.has('-o') ? '; the output is named with -f=' : ''}`,
      );
    if (options.has('-f') && options.has('-a', '-r')) throw new UsageError('-f is not allowed with -a or -r');
    const output = options.text('-f') ?? (sources.length > 1 ? MULTIPLE_OUTPUT : stemOf(sources[0]));
    const [edition, extraMemory] = [checkedEdition(options.number('-e')), memorySize(options.text('-m') ?? '0', '-m')];
    if (options.has('-x')) {
      // The script is for the shell of OS-9, which cannot name every file of a host.
      for (const file of [...sources, output]) requireGoodName(baseName(file), NAME_LIMIT['6809']);
      host.write(COMMAND_FILE, encoded(asText(commandFile(options, output))), 'text');
      return 0;
    }

    const files = withBuiltIns(host.files, host.folder);
    const request = {
      files,
      folder: host.folder,
      edition,
      includeFolders: options.all('-i'),
      defines: definitions(options.all('-d')),
      optimise: !options.has('-o'),
      checkStack: !options.has('-s'),
      profile: options.has('-p'),
      comments: options.has('-c'),
      strict: options.has('--strict'),
    };
    const translated = sources.map((file) => translate(file, options, host, request));
    if (translated.includes(undefined)) return 1;
    if (options.has('-a', '-r')) return 0;

    const objects = [...builtInUnits(C_START), ...translated.flatMap((units) => units ?? [])];
    const libraries = options.all('-l').map((file) => readUnits(files.read(file), file));
    libraries.push(
      builtInUnits(C_LIBRARY),
      ...(needsSystemNames([...objects, ...libraries.flat()]) ? [builtInUnits(SYSTEM_LIBRARY)] : []),
    );
    requireNotInput(host, output, [...sources, ...options.all('-l')]);
    const { diagnostics, result } = link({
      name: options.text('-n') ?? moduleNameFor(baseName(output)),
      objects,
      libraries,
      edition,
      extraMemory,
    });
    if (!report(host, diagnostics.map(withCNames)) || !result) return 1;
    host.write(output, result.module, 'program');
    return 0;
  },
};
