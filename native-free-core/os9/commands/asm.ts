import { report, requireNotInput, type Tool } from '../../common/tool';
import { UsageError } from '../../common/usage';
import { baseName, stemOf } from '../../common/source-files';
import { assembleAbsolute } from '../asm/absolute/absolute';
import { OUTPUT_FORMATS, type OutputFormat } from '../asm/absolute/output';
import { applyPragma, DEFAULT_PRAGMAS, type Pragmas } from '../asm/absolute/pragmas';
import { printListing } from '../asm/printed-listing';
import { Options, parseNumber } from '../../common/options';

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

function formatOf(options: AsmOptions): OutputFormat {
  const name = options.has('-r', '--raw')
    ? 'raw'
    : options.has('-b', '--decb')
      ? 'decb'
      : (options.text('-f', '--format')?.toLowerCase() ?? 'os9');
  const format = OUTPUT_FORMATS.find((known) => known === name);
  if (format) return format;
  throw new UsageError(
    `the format is os9, raw or decb, not "${name}"${name === 'obj' ? '; for separate assembly, use rma and rlink' : ''}`,
  );
}

function pragmasOf(options: AsmOptions): Pragmas {
  const pragmas = { ...DEFAULT_PRAGMAS };
  for (const [option, value] of options.given) {
    if (['-3', '--6309', '-9', '--6809'].includes(option)) pragmas['6309'] = option.includes('3');
    const unknown =
      option === '-p' || option === '--pragma'
        ? value.split(',').find((name) => !applyPragma(pragmas, name))
        : undefined;
    if (unknown !== undefined) throw new UsageError(`there is no pragma "${unknown}"`);
  }
  return pragmas;
}

function definesOf(options: AsmOptions): Record<string, number> {
  return Object.fromEntries(
    options.all('-D', '--define').map((definition) => {
      const [name, value = '1'] = definition.split('=');
      return [name, value === '' ? 0 : parseNumber(value, `-D${name}`)];
    }),
  );
}

export const asm: Tool = {
  help: `Usage: ferrite asm [options] SOURCE...

Assembles a mod/emod source, for the 6809 or 6309, as lwasm does with NitrOS-9's settings.

  -oFILE           write the result there; by default, the source's name without its extension
  -IFOLDER         look there for included files
  -DNAME[=VALUE]   define a name (1 by default)
  --format=FORMAT  os9 (the default), raw or decb
  --6809           refuse 6309 instructions
  --pragma=LIST    set lwasm's pragmas
  --list[=FILE]    print a listing; --symbols adds the symbol table
  --no-output      only check the source

Example: ferrite asm -Idefs -DH6309=0 list.asm -olist`,

  run(args, host) {
    const options = new Options(args, OPTIONS);
    const sources = options.require('the source', 1);
    const listFile = options.text('-l', '--list');
    const request = {
      sources,
      files: host.files,
      folder: host.folder,
      now: host.now(),
      includeFolders: options.all('-I', '--includedir'),
      defines: definesOf(options),
    };
    const assembly = assembleAbsolute({
      ...request,
      format: formatOf(options),
      pragmas: pragmasOf(options),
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
