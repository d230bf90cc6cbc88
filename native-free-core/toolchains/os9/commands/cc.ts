// The `cc` command, with the options of Microware's cc1. It compiles, assembles and links in one go and in memory,
// where the original runs a program for each phase. c-phases.ts offers those phases one by one.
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

/** These are the names that cc1 gives to its script, and to a program that is made of several files. */
const COMMAND_FILE = 'c.com';
const MULTIPLE_OUTPUT = 'output';
const MAX_EDITION = 255;

/** Puts the letters of options in lower case, as they may be in either. Their values are left alone. */
export function inLowerCase(args: readonly string[]): string[] {
  return args.map((arg) => arg.replace(/^-[aropcsxq]*[a-z]?/i, (letters) => letters.toLowerCase()));
}

/** Turns the values of -d options into macros. */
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
  if (edition !== undefined && !(Number.isInteger(edition) && edition >= 0 && edition <= MAX_EDITION))
    throw new UsageError(`-e needs an edition from 0 to ${MAX_EDITION}, not ${edition}`);
  return edition;
}

const withExtension = (file: string, extension: string): string =>
  file.slice(0, file.length - extensionOf(file).length) + extension;
const encoded = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Writes out those of the named options that were given, each after a space, for handing on to a phase. */
function passedOn(options: Given, ...names: (keyof typeof OPTIONS)[]): string {
  return options.given
    .filter(([name]) => names.includes(name))
    .map(([name, value]) => (value && name !== '-d' ? ` ${name}=${value}` : ` ${name}${value}`))
    .join('');
}

/** Returns the shell commands that take one source as far as an object, or with -a as far as assembly. */
function commandsFor(file: string, options: Given): string[] {
  const stream = withExtension(file, '.m');
  const assembly = withExtension(file, '.a');
  const assemble = `c.asm ${assembly} -o=${withExtension(file, '.r')}`;
  if (extensionOf(file) === '.a') return options.has('-a') ? [] : [assemble];
  if (extensionOf(file) !== '.c') return [];
  const compiling = [
    `c.prep ${file}${passedOn(options, '-d', '-e', '-i')}${options.has('-c') ? ' -l' : ''} >-${stream}`,
    `c.comp ${stream}${passedOn(options, '-s', '-p')} -o=${assembly}`,
    `del ${stream}`,
  ];
  return options.has('-a') ? compiling : [...compiling, assemble, `del ${assembly}`];
}

/** Obeys -x, which writes the phases as a script for the OS-9 shell in place of running them. */
function writeCommandFile(options: Given, host: ToolHost, output: string): void {
  const sources = options.operands;
  // The shell of OS-9 cannot name every file that a host can.
  for (const file of [...sources, output]) requireGoodName(baseName(file), NAME_LIMIT['6809']);
  const commands = sources.flatMap((file) => commandsFor(file, options));
  if (!options.has('-a', '-r')) {
    const objects = sources.map((file) => withExtension(file, '.r')).join(' ');
    const flags = passedOn(options, '-n', '-e', '-l') + passedOn(options, '-m').toUpperCase();
    commands.push(`c.link /dd/lib/${C_START} ${objects} -o=${output}${flags} -l=/dd/lib/${C_LIBRARY}`);
  }
  host.write(COMMAND_FILE, encoded(asText(commands)), 'text');
}

function compileRequest(options: Given, host: ToolHost, edition: number | undefined): CompileRequest {
  return {
    files: withBuiltIns(host.files, host.folder),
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
}

/**
 * Takes one file as far as objects, and saves the .a or .r file that the options ask for.
 * Returns the objects to link, which are none with -a, or undefined after an error.
 */
function translate(file: string, options: Given, host: ToolHost, request: CompileRequest): Unit[] | undefined {
  const context = { files: request.files, folder: host.folder, now: host.now() };
  const extension = extensionOf(file);
  if (extension === '.r') return readUnits(request.files.read(file), file);
  const compiled = extension === '.c' ? compile(file, request) : undefined;
  if (compiled && !report(host, compiled.diagnostics)) return undefined;

  const save = (output: string, bytes: Uint8Array, kind: 'text' | 'data'): void => {
    requireNotInput(host, output, [...options.operands, ...(compiled?.inputs ?? [])]);
    host.write(output, bytes, kind);
  };
  if (options.has('-a')) {
    if (compiled?.lines) save(withExtension(file, '.a'), encoded(assemblyText(compiled.lines)), 'text');
    return [];
  }
  const { rof, diagnostics } = compiled?.lines
    ? assembleCompiled(file, compiled.lines, context)
    : assembleRelocatable({ ...context, sources: [file], version: 0 });
  if (!report(host, diagnostics) || !rof) return undefined;
  if (options.has('-r') || options.operands.length > 1) save(withExtension(file, '.r'), writeRof(rof), 'data');
  return [{ rof, file }];
}

/**
 * Returns the libraries in the order of searching: those of -l, the C library, and OS-9's own names if any are used.
 */
function librariesFor(objects: Unit[], options: Given, { files }: CompileRequest): Unit[][] {
  const given = options.all('-l').map((file) => readUnits(files.read(file), file));
  const libraries = [...given, builtInUnits(C_LIBRARY)];
  if (needsSystemNames([...objects, ...given.flat()])) libraries.push(builtInUnits(SYSTEM_LIBRARY));
  return libraries;
}

function checkedSources(options: Given): string[] {
  const sources = options.require('a .c, .a or .r file', 1);
  const odd = sources.find((file) => !/^\.[car]$/.test(extensionOf(file)));
  if (odd === undefined) return sources;
  // Someone who is used to other compilers writes `-o prog`, which here means something else.
  const hint = options.has('-o') ? '; the output is named with -f=' : '';
  throw new UsageError(`${odd} is not a .c, .a or .r file${hint}`);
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
    const sources = checkedSources(options);
    if (options.has('-f') && options.has('-a', '-r')) throw new UsageError('-f is not allowed with -a or -r');
    const output = options.text('-f') ?? (sources.length > 1 ? MULTIPLE_OUTPUT : stemOf(sources[0]));
    const edition = checkedEdition(options.number('-e'));
    const extraMemory = memorySize(options.text('-m') ?? '0', '-m');
    if (options.has('-x')) {
      writeCommandFile(options, host, output);
      return 0;
    }

    const request = compileRequest(options, host, edition);
    const translated = sources.map((file) => translate(file, options, host, request));
    if (translated.includes(undefined)) return 1;
    if (options.has('-a', '-r')) return 0;

    const objects = [...builtInUnits(C_START), ...translated.flatMap((units) => units ?? [])];
    const libraries = librariesFor(objects, options, request);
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
