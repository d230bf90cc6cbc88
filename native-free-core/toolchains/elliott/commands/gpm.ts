// `ferrite gpm`: the command line of the General Purpose Macrogenerator, which ../gpm/generate.ts introduces.
import { count } from '../../../common/format';
import { Options } from '../../../common/options';
import { asText, report, requireNotInput, type Tool } from '../../../common/tool';
import { UsageError } from '../../../common/usage';
import { generate } from '../gpm/generate';
import { MAX_STACK_WORDS, USUAL_STACK_WORDS } from '../gpm/gpm';
import { readTapeText } from '../../../formats/paper-tape/tapes';

const ORIGINAL_STACK_WORDS = 3 * 1024;

export const gpm: Tool = {
  help: `Usage: ferrite gpm [options] [FILE...]

The General Purpose Macrogenerator. It reads the files in turn, or standard input. What it punches goes to standard
output, and what its monitor says to standard error.

  -o FILE             write the text there
  --characters CHARS  the warning characters, in the order of $<,;?!> and then the halt code's; a space is none
  --continue          go on past a halt code, which otherwise ends its file
  --stack WORDS       the size of the stack (${USUAL_STACK_WORDS})
  --original          the original's stack of 3K words

Example: ferrite gpm macros.gpm program.gpm -o program.sir`,

  run(args, host) {
    const options = new Options(args, {
      '-o': 'separate',
      '--characters': 'separate',
      '--continue': 'flag',
      '--stack': 'separate',
      '--original': 'flag',
    });
    const stackWords = options.has('--original')
      ? ORIGINAL_STACK_WORDS
      : (options.number('--stack') ?? USUAL_STACK_WORDS);
    if (stackWords < 1 || stackWords > MAX_STACK_WORDS)
      throw new UsageError(`--stack takes up to ${count(MAX_STACK_WORDS, 'word')}`);
    const output = options.text('-o');
    if (output !== undefined) requireNotInput(host, output, options.operands);
    const inputs =
      options.operands.length > 0
        ? options.operands.map((file) => [file, host.files.read(file)] as const)
        : [['standard input', host.readInput()] as const];
    const tapes = inputs.map(([file, bytes]) => ({ file, text: readTapeText(bytes, file) }));
    const { text, warnings, fault, traceBack } = generate(tapes, {
      stackWords,
      pastHalts: options.has('--continue'),
      characters: options.text('--characters'),
      monitor: (line) => host.complain(asText([line])),
    });
    const bytes = new TextEncoder().encode(text);
    if (output !== undefined) {
      // After a fault, standard output gets the text so far, but a file is left as it was.
      if (!fault) host.write(output, bytes, 'text');
    } else if (host.writeOutput) {
      host.writeOutput(bytes);
    } else {
      host.print(text);
    }
    report(host, warnings);
    if (!fault) return 0;
    report(host, [fault]);
    host.complain(asText(traceBack));
    return 1;
  },
};
