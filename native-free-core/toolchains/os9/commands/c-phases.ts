// The C compiler's phases as commands of their own, under Microware's names, for makefiles and scripts that call them
// one by one. A source goes through them like this, with c.pass1 and c.pass2 as an alternative to c.comp:
//
//   hello.c -> c.prep -> hello.m -> c.comp -> hello.a -> c.opt -> c.asm -> hello.r -> c.link -> hello
import { Options } from '../../../common/options';
import { decodeText, splitLines } from '../../../common/text';
import { asText, deliver, report, type Tool, type ToolHost } from '../../../common/tool';
import { assemblyText, compileTokens, reporting } from '../cc/compile';
import { optimiseText } from '../cc/optimise/text';
import { preprocess } from '../cc/preprocess/preprocess';
import { psectName, readStream, writeStream } from '../cc/preprocess/stream';
import { checkedEdition, definitions, inLowerCase } from './cc';

const STANDARD_INPUT = 'standard input';

/** Reads a file as text, or standard input if no file is named. */
function readText(host: ToolHost, file: string | undefined): string {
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
    const edition = checkedEdition(options.number('-e')) ?? 0;
    return deliver(host, asText(writeStream(file, result, edition, options.has('-l'))), undefined, []);
  },
};

/**
 * Makes c.comp, or one of its two halves. Microware split the compiler for machines with little memory. Here the first
 * half only checks its input and `passesOn` the text unchanged, and the second does all the work.
 */
function compiler(name: string, summary: string, passesOn: boolean): Tool {
  return {
    help: `Usage: ferrite ${name} [options] [FILE]

${summary} Without FILE it reads standard input.

  -o=FILE  write there, and not to standard output
  -s       leave out the stack checks
  -p       count the calls of each function

Example: ferrite ${name} hello.m -o=hello.${passesOn ? 'i' : 'a'}`,

    run(args, host) {
      // The letters of options may be in either case, but the value of -o is left alone.
      const lowered = args.map((arg) => arg.replace(/^-[sp]*o?/i, (letters) => letters.toLowerCase()));
      const options = new Options(lowered, { '-s': 'flag', '-p': 'flag', '-o': 'value' });
      const file = options.require('the input', 0, 1).at(0);
      const text = readText(host, file);
      const { result, diagnostics } = reporting(file ?? STANDARD_INPUT, (reporter) => {
        const stream = readStream(text, file ?? STANDARD_INPUT, reporter);
        const { psect = psectName(file ?? 'stdin'), edition, comments } = stream;
        const settings = { psect, edition, comments, checkStack: !options.has('-s'), profile: options.has('-p') };
        return compileTokens(stream, settings, reporter);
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
    const lines = splitLines(readText(host, files.at(0)));
    return deliver(host, asText(optimiseText(lines)), files.at(1), files.slice(0, 1));
  },
};
