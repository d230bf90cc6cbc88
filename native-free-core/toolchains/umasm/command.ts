// `ferrite umasm`: the command line of the Universal Machine's assembler, which assemble.ts introduces.
import { Options } from '../../common/options';
import type { Build } from '../../common/toolchain';
import { asText, report, requireNotInput, type Tool } from '../../common/tool';
import { UsageError } from '../../common/usage';
import { assemble } from './assemble';
import { GRAMMAR } from './grammar';

const STANDARD_INPUT = 'standard input';

/** Gives the lines that `-list` prints. */
function listingText({ listing, symbols, map }: Build): string[] {
  const number = (value = 0): string => String(value).padStart(8);
  return [
    ...listing.map(
      ({ address, bytes, depth, text }) => `${number(address)}  ${bytes.padEnd(10)}${'  '.repeat(depth)}${text}`,
    ),
    '\nSections',
    ...(map?.regions[0].parts ?? []).map(({ start, size, name }) => `${number(start)}  ${number(size)}  ${name}`),
    '\nLabels',
    ...symbols.map(({ value, name }) => `${number(value)}  ${name}`),
  ];
}

export const umasm: Tool = {
  help: `Usage: ferrite umasm [-help] [-grammar] [-o FILE] [-list] [SOURCE...]

Assembles sources for the Universal Machine. Without a source it reads standard input.

  -o FILE   write the program there, and not to standard output
  -list     print each statement with its instructions, the sections and the labels, in place of the program
  -grammar  print the language

Example: ferrite umasm -o calc.um start.ums calc.ums print.ums`,

  run(args, host) {
    const options = new Options(args, { '-o': 'separate', '-grammar': 'flag', '-list': 'flag' });
    if (options.has('-grammar')) {
      host.print(GRAMMAR);
      return 0;
    }
    const { operands } = options;
    const output = options.text('-o');
    if (output !== undefined) requireNotInput(host, output, operands);
    else if (!options.has('-list') && !host.writeOutput)
      throw new UsageError('a program is no text for a terminal; name its file with -o');
    const inputAsFile = { read: () => host.readInput(), folderOf: () => host.folder, find: () => undefined };
    const input =
      operands.length > 0
        ? { sources: operands, files: host.files }
        : { sources: [STANDARD_INPUT], files: inputAsFile };
    const build = assemble({ name: output ?? '', ...input });
    if (!report(host, build.diagnostics) || !build.program) return 1;
    if (output !== undefined) host.write(output, build.program.bytes, 'data');
    if (options.has('-list')) host.print(asText(listingText(build)));
    else if (output === undefined) host.writeOutput?.(build.program.bytes);
    return 0;
  },
};
