// `ferrite sir`: the command line of the Elliott 903's assembler, which ../sir/assemble.ts introduces.
import { Options } from '../../../common/options';
import { stemOf } from '../../../common/source-files';
import { asText, report, requireNotInput, type Tool } from '../../../common/tool';
import type { ListingLine } from '../../../common/toolchain';
import { buildSir, textTape } from '../build';
import { ELLIOTT_TOOLCHAIN } from '../profile';
import { tapeFile } from '../../../formats/paper-tape/tapes';

function listingText({ address, bytes, text }: ListingLine): string {
  return `${String(address).padStart(5)}  ${bytes.padEnd(6)}  ${text}`;
}

export const sir: Tool = {
  help: `Usage: ferrite sir [options] FILE...

Assembles SIR for the Elliott 903, and writes a tape that loads under the initial instructions and starts itself.
It prints the labels and the first, last and next addresses.

  -o FILE  the tape; by default the first source's name with .tape. A name in .bin gets the archive's decimal form
  -l       also list every word
  -q       print nothing

Example: ferrite sir -l squares.sir`,

  run(args, host) {
    const options = new Options(args, { '-o': 'separate', '-l': 'flag', '-q': 'flag' });
    const sources = options.require('the source to assemble', 1);
    const output = options.text('-o') ?? stemOf(sources[0]) + ELLIOTT_TOOLCHAIN.programExtension;
    requireNotInput(host, output, sources);
    const tapes = sources.map((file) => textTape(host.files, file));
    const { diagnostics, listing, program, map, isOnlyChecked } = buildSir(output, tapes);
    if (options.has('-l')) host.print(asText(listing.map(listingText)));
    if (!report(host, diagnostics) || !program) return 1;
    if (!isOnlyChecked) host.write(output, tapeFile(program.bytes, output), 'data');
    if (!options.has('-q')) host.print(`${map?.printed}\n`);
    return 0;
  },
};
