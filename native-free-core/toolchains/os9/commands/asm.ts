import { report, requireNotInput, type Tool } from '../../../common/tool';
import { UsageError } from '../../../common/usage';
import { baseName, stemOf } from '../../../common/source-files';
import { assembleAbsolute } from '../asm/absolute/absolute';
import { OUTPUT_FORMATS, type OutputFormat } from '../asm/absolute/output';
import { applyPragma, DEFAULT_PRAGMAS, isRefused, pragmaProblem, type Pragmas } from '../asm/absolute/pragmas';
import { printListing } from '../asm/printed-listing';
import { isName } from '../asm/scanner';
import { Options, parseNumber } from '../../../common/options';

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
  for (const [option, value] of options.given)
    name = option === '-f' || option === '--format' ? value.toLowerCase() : (FORMAT_FLAGS[option] ?? name);
  const format = OUTPUT_FORMATS.find((known) => known === name);
  if (format) return format;
  throw new UsageError(
    `the format is os9, raw or decb, not "${name}"${name === 'obj' ? '; for separate assembly, use rma and rlink' : ''}`,
  );
}

function pragmasOf(options: AsmOptions, warn: Warn): Pragmas {
  const pragmas = { ...DEFAULT_PRAGMAS };
  for (const [option, value] of options.given) {
    if (['-3', '--6309', '-9', '--6809'].includes(option)) pragmas['6309'] = option.includes('3');
    if (option !== '-p' && option !== '--pragma') continue;
    for (const name of value.split(',')) {
      const outcome = applyPragma(pragmas, name);
      const problem = pragmaProblem(name, outcome, options.has('-l', '--list'));
      if (problem && isRefused(outcome)) throw new UsageError(problem);
      if (problem) warn(`${problem}; it is ignored`);
    }
  }
  return pragmas;
}

/** lwasm reads the value as C does, so a leading zero means octal. */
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

function warnOfIdleOptions(options: AsmOptions, warn: Warn): void {
  if (options.has('-s', '--symbols') && !options.has('-l', '--list')) warn('--symbols does nothing without --list');
  // Ferrite never warns of ifp1, which is the only warning that lwasm lets this option turn off.
  for (const flag of options.all('--no-warn'))
    if (flag.toLowerCase() !== 'ifp1') warn(`--no-warn=${flag} is ignored: there is no such warning`);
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
    const request = {
      sources,
      files: host.files,
      folder: host.folder,
      now: host.now(),
      includeFolders: options.all('-I', '--includedir'),
      defines: definesOf(options, warn),
    };
    const assembly = assembleAbsolute({
      ...request,
      format: formatOf(options),
      pragmas: pragmasOf(options, warn),
      listing: listFile !== undefined,
    });

    if (listFile !== undefined) {
      const listing = printListing({
        assembly,
        bytesOf: ({ offset, length }) => assembly.content.subarray(offset, offset + length),
        options: [
          { flag: 'l', on: true },
          { flag: 'g', on: true },
          { flag: 's', on: options.has('-s', '--symbols') },
          { size: 'd', value: 0 },
        ],
        banner: 'Ferrite assembler',
        file: baseName(sources[0]),
        now: request.now,
      });
      if (listFile === '' || listFile === '-') host.print(listing);
      else {
        requireNotInput(host, listFile, assembly.inputs);
        host.write(listFile, new TextEncoder().encode(listing), 'text');
      }
    }
    if (!report(host, assembly.diagnostics) || !assembly.output) return 1;
    if (options.has('--no-output')) return 0;
    const output = options.text('-o', '--output') ?? stemOf(sources[0]);
    requireNotInput(host, output, assembly.inputs);
    host.write(output, assembly.output, 'program');
    return 0;
  },
};
