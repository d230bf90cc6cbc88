import { asText, report, type Tool } from '../../../common/tool';
import { concatBytes } from '../../../common/bytes';
import type { Diagnostic } from '../../../common/diagnostics';
import { isMainline, readRofs, type Rof } from '../../../formats/os9/rof';
import { withBuiltIns } from '../sdk/sdk';
import { backwardReferences, inLinkOrder } from '../tools/library';
import { Options } from '../../../common/options';

function problemsOf(members: readonly Rof[], file: string): Diagnostic[] {
  return [
    ...members
      .filter(isMainline)
      .map((rof): Diagnostic => ({
        severity: 'error',
        file,
        message: `${rof.name} is a mainline, which a library cannot hold`,
      })),
    ...backwardReferences(members).map(({ member, name, definer }): Diagnostic => {
      return {
        severity: 'warning',
        file,
        message: `${member.name} wants ${name} from ${definer.name}, which comes before it, so one search may miss it`,
      };
    }),
  ];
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
    const inputs = withBuiltIns(host.files, host.folder);
    const members = options
      .require('a library, or object files', 1)
      .flatMap((file) => readRofs(inputs.read(file), file));
    const ordered = options.has('--sort') ? inLinkOrder(members) : members;
    const output = options.text('-o');
    if (output === undefined) {
      const rows = ordered.map(
        ({ rof }) =>
          `${rof.name.padEnd(16)} ${String(rof.content.code.length).padStart(5)}  ${rof.globals.map(({ name }) => name).join(' ')}`,
      );
      host.print(asText([`${'Member'.padEnd(16)}  Code  Global names`, ...rows]));
      return 0;
    }
    if (
      !report(
        host,
        problemsOf(
          ordered.map(({ rof }) => rof),
          output,
        ),
      )
    )
      return 1;
    host.write(output, concatBytes(ordered.map(({ bytes }) => bytes)), 'data');
    return 0;
  },
};
