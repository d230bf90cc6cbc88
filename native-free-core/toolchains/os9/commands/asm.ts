// The command `ferrite asm`, which assembles a mod/emod source. Its options are spelt as lwasm's are, but its defaults
// are the settings of NitrOS-9's makefiles. ../asm/absolute/absolute.ts does the work.
import { deliver, report, requireNotInput, type Tool } from '../../../common/tool';
import { UsageError } from '../../../common/usage';
import { baseName, stemOf } from '../../../common/source-files';
import { assembleAbsolute, type AbsoluteAssembly } from '../asm/absolute/absolute';
import { OUTPUT_FORMATS, type OutputFormat } from '../asm/absolute/output';
import { applyPragma, DEFAULT_PRAGMAS, isRefused, pragmaProblem, type Pragmas } from '../asm/absolute/pragmas';
import { printListing } from '../asm/printed-listing';
import { isName } from '../asm/scanner';
import { Options, parseNumber } from '../../../common/options';

/** The options are lwasm's, and most have both a short and a long name. */
const OPTIONS = {
  '-o': 'separate',
  '--output': 'separate',
  '-I': 'separate',
  '--includedir': 'separate',
  '-D': 'separate',
  '--define': 'separate',
  '-f': 'separate',
  '--format': 'separate',
  '-p': 'separate',
  '--pragma': 'separate',
  '-l': 'optional',
  '--list': 'optional',
  '-s': 'flag',
  '--symbols': 'flag',
  '-3': 'flag',
  '--6309': 'flag',
  '-9': 'flag',
  '--6809': 'flag',
  '-r': 'flag',
  '--raw': 'flag',
  '-b': 'flag',
  '--decb': 'flag',
  '--no-warn': 'value',
  '--no-output': 'flag',
} as const;

type AsmOptions = Options<keyof typeof OPTIONS>;

type Warn = (message: string) => void;

const FORMAT_FLAGS: Partial<Record<keyof typeof OPTIONS, OutputFormat>> = {
  '-r': 'raw',
  '--raw': 'raw',
  '-b': 'decb',
  '--decb': 'decb',
};

/** The last format option wins, however it is spelt. */
function formatOf(options: AsmOptions): OutputFormat {
  let name = 'os9';
  for (const [option, value] of options.given) {
    if (option === '-f' || option === '--format') name = value.toLowerCase();
    else name = FORMAT_FLAGS[option] ?? name;
  }
  const format = OUTPUT_FORMATS.find((known) => known === name);
  if (format) return format;
  const advice = name === 'obj' ? '; for separate assembly, use rma and rlink' : '';
  throw new UsageError(`the format is os9, raw or decb, not "${name}"${advice}`);
}

/** The options are applied in the order given, since the choice of processor is a pragma too. */
function pragmasOf(options: AsmOptions, warn: Warn): Pragmas {
  const pragmas = { ...DEFAULT_PRAGMAS };
  for (const [option, value] of options.given) {
    if (option === '-3' || option === '--6309') pragmas['6309'] = true;
    if (option === '-9' || option === '--6809') pragmas['6309'] = false;
    if (option !== '-p' && option !== '--pragma') continue;
    for (const name of value.split(',')) {
      const outcome = applyPragma(pragmas, name);
      const problem = pragmaProblem(name, outcome, options.has('-l', '--list'));
      if (!problem) continue;
      if (isRefused(outcome)) throw new UsageError(problem);
      warn(`${problem}; it is ignored`);
    }
  }
  return pragmas;
}

/** Reads the value of `-DNAME=VALUE`. lwasm reads it as C does, so a leading zero means octal. */
function definedValue(name: string, text: string, warn: Warn): number {
  if (text === '') return 0;
  if (/^-?0[0-7]+$/.test(text)) return parseInt(text, 8);
  const value = parseNumber(text, `-D${name}`);
  if (value !== 0 && /^-?([$%]|0\d)/.test(text))
    warn(`-D${name}=${text} is taken as ${value}, but lwasm reads only C's numbers, such as 16 and 0x10`);
  return value;
}

function definesOf(options: AsmOptions, warn: Warn): Record<string, number> {
  const defines = new Map<string, number>();
  for (const definition of options.all('-D', '--define')) {
    const [name, text = '1', ...rest] = definition.split('=');
    if (!isName(name)) warn(`-D${definition} is ignored, as "${name}" is not a name`);
    if (rest.length > 0) warn(`"=${rest.join('=')}" at the end of -D${definition} is ignored`);
    // Names that differ only in case may be one name, so the last one given must come last.
    defines.delete(name);
    defines.set(name, definedValue(name, text, warn));
  }
  return Object.fromEntries(defines);
}

/** Warns of the options that are accepted but would have no effect. */
function warnOfIdleOptions(options: AsmOptions, warn: Warn): void {
  if (options.has('-s', '--symbols') && !options.has('-l', '--list')) warn('--symbols does nothing without --list');
  // Ferrite never warns of ifp1, which is the only warning that lwasm lets this option turn off.
  for (const flag of options.all('--no-warn')) {
    if (flag.toLowerCase() !== 'ifp1') warn(`--no-warn=${flag} is ignored: there is no such warning`);
  }
}

/** As in lwasm, the listing has every byte and is not cut into pages. */
function listingOf(assembly: AbsoluteAssembly, source: string, now: Date, withSymbols: boolean): string {
  return printListing({
    assembly,
    bytesOf: ({ offset, length }) => assembly.content.subarray(offset, offset + length),
    options: [
      { flag: 'l', on: true },
      { flag: 'g', on: true },
      { flag: 's', on: withSymbols },
      { size: 'd', value: 0 },
    ],
    banner: 'Ferrite assembler',
    file: baseName(source),
    now,
  });
}

export const asm: Tool = {
  help: `Usage: ferrite asm [options] SOURCE...

Assembles a mod/emod source, for the 6809 or 6309, as lwasm does with NitrOS-9's settings.

  -oFILE           write the result there; by default, the source's name without its extension
  -IFOLDER         look there for included files
  -DNAME[=VALUE]   define a name (1 by default)
  --format=FORMAT  os9 (the default), raw (also --raw) or decb (also --decb); the last one given counts
  --6809           refuse 6309 instructions
  --pragma=LIST    set lwasm's pragmas
  --list[=FILE]    print a listing; --symbols adds the symbol table
  --no-output      only check the source

Example: ferrite asm -Idefs -DH6309=0 list.asm -olist`,

  run(args, host) {
    const options = new Options(args, OPTIONS);
    const sources = options.require('the source', 1);
    const warn = (message: string): void => host.complain(`warning: ${message}\n`);
    warnOfIdleOptions(options, warn);
    const listFile = options.text('-l', '--list');
    const now = host.now();
    const assembly = assembleAbsolute({
      sources,
      files: host.files,
      folder: host.folder,
      now,
      includeFolders: options.all('-I', '--includedir'),
      defines: definesOf(options, warn),
      format: formatOf(options),
      pragmas: pragmasOf(options, warn),
      listing: listFile !== undefined,
    });

    // A listing is made even after errors, as it shows them in their places.
    if (listFile !== undefined) {
      const listing = listingOf(assembly, sources[0], now, options.has('-s', '--symbols'));
      const isForStandardOutput = listFile === '' || listFile === '-';
      deliver(host, listing, isForStandardOutput ? undefined : listFile, assembly.inputs);
    }
    if (!report(host, assembly.diagnostics) || !assembly.output) return 1;
    if (options.has('--no-output')) return 0;
    const output = options.text('-o', '--output') ?? stemOf(sources[0]);
    requireNotInput(host, output, assembly.inputs);
    host.write(output, assembly.output, 'program');
    return 0;
  },
};
