// The compiler's phases as commands, for makefiles and scripts that call them one by one.
import { Options } from '../../../common/options';
import { decodeText, splitLines } from '../../../common/text';
import { asText, deliver, report, type Tool, type ToolHost } from '../../../common/tool';
import { assemblyText, compileTokens, reporting } from '../cc/compile';
import { optimiseText } from '../cc/optimise/text';
import { preprocess } from '../cc/preprocess/preprocess';
import { psectName, readStream, writeStream } from '../cc/preprocess/stream';
import { checkedEdition, definitions, inLowerCase } from './cc';

const STANDARD_INPUT = 'standard input';

function input(host: ToolHost, file: string | undefined): string {
  return decodeText(file === undefined ? host.readInput() : host.files.read(file), file ?? STANDARD_INPUT).text;
}

export const cPrep: Tool = {
  help: `Usage: ferrite c.prep [options] FILE

Preprocesses C into the stream that c.comp reads, on standard output.

  -dNAME[=TEXT]  define a macro
  -i=FOLDER      look there for included files
  -e=N           set the psect's edition
  -l             have the C copied into the assembly as comments

Example: ferrite c.prep hello.c > hello.m`,

  run(args, host) {
    const options = new Options(inLowerCase(args), { '-l': 'flag', '-e': 'value', '-d': 'value', '-i': 'value' });
    const [file] = options.require('the C source', 1, 1);
    const settings = {
      files: host.files,
      folder: host.folder,
      includeFolders: options.all('-i'),
      defines: definitions(options.all('-d')),
    };
    const { result, diagnostics } = reporting(file, (reporter) =>
      preprocess(file, { ...settings, strict: false, respelt: new Set() }, reporter),
    );
    if (!report(host, diagnostics) || !result) return 1;
    return deliver(
      host,
      asText(writeStream(file, result, checkedEdition(options.number('-e')) ?? 0, options.has('-l'))),
      undefined,
      [],
    );
  },
};

function compiler(name: string, summary: string, passesOn: boolean): Tool {
  return {
    help: `Usage: ferrite ${name} [options] [FILE]

${summary} Without FILE it reads standard input.

  -o=FILE  write there, and not to standard output
  -s       leave out the stack checks
  -p       count the calls of each function

Example: ferrite ${name} hello.m -o=hello.${passesOn ? 'i' : 'a'}`,

    run(args, host) {
      const options = new Options(
        args.map((arg) => arg.replace(/^-[sp]*o?/i, (letters) => letters.toLowerCase())),
        { '-s': 'flag', '-p': 'flag', '-o': 'value' },
      );
      const file = options.require('the input', 0, 1).at(0);
      const text = input(host, file);
      const { result, diagnostics } = reporting(file ?? STANDARD_INPUT, (reporter) => {
        const stream = readStream(text, file ?? STANDARD_INPUT, reporter);
        const { psect = psectName(file ?? 'stdin'), edition, comments } = stream;
        return compileTokens(
          stream,
          { psect, edition, comments, checkStack: !options.has('-s'), profile: options.has('-p') },
          reporter,
        );
      });
      if (!report(host, diagnostics) || !result?.lines) return 1;
      return deliver(host, passesOn ? text : assemblyText(result.lines), options.text('-o'), options.operands);
    },
  };
}

export const cComp = compiler('c.comp', "Compiles c.prep's output, or C without directives, into RMA source.", false);
export const cPass1 = compiler('c.pass1', "Checks c.prep's output, and hands it on to c.pass2.", true);
export const cPass2 = compiler('c.pass2', "Compiles c.pass1's output into RMA source.", false);

export const cOpt: Tool = {
  help: `Usage: ferrite c.opt [INPUT [OUTPUT]]

Shortens the branches in a compiler's assembly, and drops needless loads and tests. By default it reads standard input
and writes standard output. Ferrite's c.comp has done this to its own output already.

Example: ferrite c.opt hello.a better.a`,

  run(args, host) {
    const files = new Options(args, {}).require('the input', 0, 2);
    return deliver(host, asText(optimiseText(splitLines(input(host, files.at(0))))), files.at(1), files.slice(0, 1));
  },
};
