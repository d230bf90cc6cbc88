// The command `ferrite lib`, which lists and makes libraries for the linker. A library is only object files joined end
// to end, but their order matters: ../tools/library.ts tells why.
import { asText, report, type Tool } from '../../../common/tool';
import { concatBytes } from '../../../common/bytes';
import type { Diagnostic } from '../../../common/diagnostics';
import { isMainline, readRofs, type Rof } from '../../../formats/os9/rof';
import { withBuiltIns } from '../sdk/sdk';
import { backwardReferences, inLinkOrder } from '../tools/library';
import { Options } from '../../../common/options';

const NAME_WIDTH = 16;

function listMembers(members: readonly Rof[]): string[] {
  const rows = members.map(({ name, content, globals }) => {
    const codeSize = String(content.code.length).padStart(5);
    const globalNames = globals.map((symbol) => symbol.name).join(' ');
    return `${name.padEnd(NAME_WIDTH)} ${codeSize}  ${globalNames}`;
  });
  return [`${'Member'.padEnd(NAME_WIDTH)}  Code  Global names`, ...rows];
}

/** Finds what would go wrong when a program is linked with a library of these members. */
function problemsOf(members: readonly Rof[], file: string): Diagnostic[] {
  const problems: Diagnostic[] = [];
  for (const { name } of members.filter(isMainline))
    problems.push({ severity: 'error', file, message: `${name} is a mainline, which a library cannot hold` });
  for (const { member, name, definer } of backwardReferences(members)) {
    const message = `${member.name} wants ${name} from ${definer.name}, which comes before it, so one search may miss it`;
    problems.push({ severity: 'warning', file, message });
  }
  return problems;
}

export const lib: Tool = {
  help: `Usage: ferrite lib LIBRARY...
       ferrite lib [--sort] -o=LIBRARY FILE...

Lists the members of libraries, or joins object files and libraries into a new one.

  -o=FILE  make this library; it may be one of the inputs, to add to it
  --sort   put each member before those that it needs, as the linker's single search wants

Example: ferrite lib --sort -o=text.l print.r number.r`,

  run(args, host) {
    const options = new Options(args, { '-o': 'separate', '--sort': 'flag' });
    const files = withBuiltIns(host.files, host.folder);
    const paths = options.require('a library, or object files', 1);
    const members = paths.flatMap((path) => readRofs(files.read(path), path));
    const ordered = options.has('--sort') ? inLinkOrder(members) : members;
    const rofs = ordered.map(({ rof }) => rof);

    const output = options.text('-o');
    if (output === undefined) {
      host.print(asText(listMembers(rofs)));
      return 0;
    }
    if (!report(host, problemsOf(rofs, output))) return 1;
    host.write(output, concatBytes(ordered.map(({ bytes }) => bytes)), 'data');
    return 0;
  },
};
