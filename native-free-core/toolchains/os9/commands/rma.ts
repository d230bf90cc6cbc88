import { report, requireNotInput, type Tool } from '../../../common/tool';
import { UsageError } from '../../../common/usage';
import { baseName } from '../../../common/source-files';
import type { ListingChange } from '../asm/assembly';
import { listingChange } from '../asm/directives';
import { printListing } from '../asm/printed-listing';
import { assembleRelocatable } from '../asm/rma/rma';
import { writeRof, type FilledArea } from '../../../formats/os9/rof';
import { withBuiltIns } from '../sdk/sdk';

const MAX_INPUTS = 32;
const DEFAULT_OUTPUT = 'output.r';

/** Options may also be joined by commas, and letters may share a dash. */
function parseArguments(args: readonly string[]): {
  sources: string[];
  output: string | undefined;
  listing: ListingChange[];
} {
  const parsed = { sources: [] as string[], output: undefined as string | undefined, listing: [] as ListingChange[] };
  for (const arg of args) {
    if (!arg.startsWith('-')) {
      parsed.sources.push(arg);
      continue;
    }
    let on = true;
    for (const [option] of arg.matchAll(/--?|o=?.*|[dw]=?\d+|[^,]/gis)) {
      if (option.startsWith('-')) on = option === '-';
      else if (!/^o/i.test(option)) {
        const change = listingChange(option.replace('=', ''), on);
        if (!change) throw new UsageError(`bad option: ${arg}`);
        parsed.listing.push(change);
      } else if (on && parsed.output !== undefined) throw new UsageError('too many object files: give -o= once');
      else parsed.output = on ? option.replace(/^o=?/i, '') || DEFAULT_OUTPUT : undefined;
    }
  }
  if (parsed.sources.length === 0) throw new UsageError('no input files');
  if (parsed.sources.length > MAX_INPUTS) throw new UsageError(`too many input files: the limit is ${MAX_INPUTS}`);
  return parsed;
}

/** The options that are turned on to shape a listing, when nothing is to be printed. */
function idleOptions(listing: readonly ListingChange[]): string[] {
  const letters = listing.flatMap((change) => {
    if ('size' in change) return [change.size];
    return change.on ? [change.flag] : [];
  });
  return letters.includes('l') || letters.includes('s') ? [] : letters;
}

function assembler(name: string, version: number): Tool {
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
      const time = host.now();
      const assembly = assembleRelocatable({
        sources,
        files: withBuiltIns(host.files, host.folder),
        folder: host.folder,
        now: time,
        version,
        listing: listing.length > 0,
      });
      host.print(
        printListing({
          assembly,
          bytesOf: ({ area, offset, length }) =>
            length === 0 ? new Uint8Array(0) : assembly.content[area as FilledArea].subarray(offset, offset + length),
          options: listing,
          // Scripts that cut up listings look for the original's heading.
          banner: `Microware OS-9 RMA - V1.${version}`,
          file: baseName(sources[0]),
          now: time,
        }),
      );
      if (!report(host, assembly.diagnostics) || !assembly.rof) return 1;
      if (output === undefined) return 0;
      requireNotInput(host, output, assembly.inputs);
      host.write(output, writeRof(assembly.rof), 'data');
      return 0;
    },
  };
}

export const rma = assembler('rma', 1);
export const cAsm = assembler('c.asm', 0);
