// The commands `ferrite rma` and `ferrite c.asm`, with the options of Microware's relocating assembler. c.asm is the
// older edition of that assembler, which came with the C compiler. ../asm/rma/rma.ts does the work.
import { report, requireNotInput, type Tool } from '../../../common/tool';
import { UsageError } from '../../../common/usage';
import { baseName } from '../../../common/source-files';
import type { ListingChange, ListingRow } from '../asm/assembly';
import { listingChange } from '../asm/directives';
import { printListing } from '../asm/printed-listing';
import { assembleRelocatable, type RelocatingAssembly } from '../asm/rma/rma';
import { writeRof, type FilledArea } from '../../../formats/os9/rof';
import { withBuiltIns } from '../sdk/sdk';

const MAX_INPUTS = 32;
const DEFAULT_OUTPUT = 'output.r';

/**
 * Matches one piece of an argument that starts with a dash: one or two dashes, `o` with the file name that takes the
 * rest, `d` or `w` with a number, or a single letter. Thus `-ls,--x,-w80` is -l, -s, --x and -w80.
 */
const OPTION_PIECE = /--?|o=?.*|[dw]=?\d+|[^,]/gis;

interface Arguments {
  sources: string[];
  output: string | undefined;
  listing: ListingChange[];
}

/** RMA's options do not follow the rules of Ferrite's other commands, so they have a parser of their own. */
function parseArguments(args: readonly string[]): Arguments {
  const parsed: Arguments = { sources: [], output: undefined, listing: [] };
  for (const arg of args) {
    if (arg.startsWith('-')) parseOptions(arg, parsed);
    else parsed.sources.push(arg);
  }
  if (parsed.sources.length === 0) throw new UsageError('no input files');
  if (parsed.sources.length > MAX_INPUTS) throw new UsageError(`too many input files: the limit is ${MAX_INPUTS}`);
  return parsed;
}

/** One dash turns the options after it on, and two turn them off. */
function parseOptions(arg: string, parsed: Arguments): void {
  let on = true;
  for (const [piece] of arg.matchAll(OPTION_PIECE)) {
    if (piece.startsWith('-')) {
      on = piece === '-';
    } else if (/^o/i.test(piece)) {
      if (on && parsed.output !== undefined) throw new UsageError('too many object files: give -o= once');
      const path = piece.replace(/^o=?/i, '') || DEFAULT_OUTPUT;
      parsed.output = on ? path : undefined;
    } else {
      const change = listingChange(piece.replace('=', ''), on);
      if (!change) throw new UsageError(`bad option: ${arg}`);
      parsed.listing.push(change);
    }
  }
}

/** The letters of the options that would shape a listing, if neither a listing nor a symbol table is asked for. */
function idleOptions(listing: readonly ListingChange[]): string[] {
  const letters = listing.flatMap((change) => {
    if ('size' in change) return [change.size];
    return change.on ? [change.flag] : [];
  });
  return letters.includes('l') || letters.includes('s') ? [] : letters;
}

function bytesOfRow({ content }: RelocatingAssembly, { area, offset, length }: ListingRow): Uint8Array {
  // Only a row that has bytes is sure to lie in one of the areas that have content.
  return length === 0 ? new Uint8Array(0) : content[area as FilledArea].subarray(offset, offset + length);
}

/** Makes the command that writes the given version of the object file's format. */
function assemblerCommand(name: string, version: number): Tool {
  return {
    help: `Usage: ferrite ${name} SOURCE... [options]

Assembles a psect into a relocatable object file. Without -o= it only checks the source.
One dash turns an option on, and two turn it off.

  -o=FILE  write the object file
  -l       print a listing
  -s       print the symbol table
  -c       list conditionals and the lines that they skip
  -x       list macro expansions (on unless --x)
  -g       list every byte of long constants
  -e       repeat errors in the listing (on unless --e)
  -f       end pages with a form feed
  -dN      N lines on a page (66)
  -wN      cut lines at N columns

Example: ferrite ${name} hello.a -o=hello.r -l`,

    run(args, host) {
      const { sources, output, listing } = parseArguments(args);
      for (const letter of idleOptions(listing)) host.complain(`warning: -${letter} does nothing without -l\n`);
      const { folder } = host;
      const files = withBuiltIns(host.files, folder);
      const now = host.now();
      const assembly = assembleRelocatable({ sources, files, folder, now, version, listing: listing.length > 0 });
      const printed = printListing({
        assembly,
        bytesOf: (row) => bytesOfRow(assembly, row),
        options: listing,
        // Scripts that cut up listings look for RMA's own heading.
        banner: `Microware OS-9 RMA - V1.${version}`,
        file: baseName(sources[0]),
        now,
      });
      host.print(printed);
      if (!report(host, assembly.diagnostics) || !assembly.rof) return 1;
      if (output === undefined) return 0;
      requireNotInput(host, output, assembly.inputs);
      host.write(output, writeRof(assembly.rof), 'data');
      return 0;
    },
  };
}

export const rma = assemblerCommand('rma', 1);
export const cAsm = assemblerCommand('c.asm', 0);
