// `ferrite lowl`: the command line of the translator from LOWL to SIR, which ../lowl/translate.ts introduces.
import { Options } from '../../../common/options';
import { report, requireNotInput, type Tool } from '../../../common/tool';
import { buildLowl, textTape } from '../build';
import type { TextTape } from '../gpm/generate';

export const lowl: Tool = {
  help: `Usage: ferrite lowl [options] FILE

Translates LOWL, plain or in the form of macro calls, into a whole SIR program on standard output.

  -o FILE         write it there
  --pass-one      stop at the form of macro calls
  --runtime FILE  a run-time system in SIR, in place of the one that the program's calls would choose
  --macros FILE   GPM definitions of further statements

Example: ferrite lowl ml1ajb.lwl -o ml1.sir`,

  run(args, host) {
    const options = new Options(args, {
      '-o': 'separate',
      '--pass-one': 'flag',
      '--runtime': 'separate',
      '--macros': 'separate',
    });
    const [file] = options.require('the source to translate', 1, 1);
    const output = options.text('-o');
    if (output !== undefined) requireNotInput(host, output, [file, ...options.all('--runtime', '--macros')]);
    const named = (option: '--runtime' | '--macros'): TextTape | undefined =>
      options
        .all(option)
        .map((name) => textTape(host.files, name))
        .at(-1);
    // The result is assembled too, although only its text is wanted, since that is what finds undefined names.
    const { diagnostics, stages = [] } = buildLowl(file, textTape(host.files, file), {
      runtime: named('--runtime'),
      macros: named('--macros'),
    });
    if (!report(host, diagnostics)) return 1;
    const [passOne, passTwo, runtime] = stages.map(({ text }) => text);
    const text = options.has('--pass-one') ? passOne : `${runtime}\n${passTwo}`;
    if (output === undefined) host.print(text);
    else host.write(output, new TextEncoder().encode(text), 'text');
    return 0;
  },
};
