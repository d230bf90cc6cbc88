// Understands the command lines of the tools that makefiles and scripts call: Microware's, LWTOOLS, a Unix compiler and
// umasm. Each line becomes a step, which says what goes in, what comes out, and with which options.
import { extensionOf, stemOf } from '../../common/source-files';
import { lastPart } from '../paths';
import type { ShellCommand } from './shell';

export interface Step {
  /** `compile` makes an object of each input, `link` a program of them all, and `archive` a library. */
  kind: 'compile' | 'link' | 'archive';
  /** Every path is as it was written, and starts in `folder`. */
  folder: string;
  inputs: string[];
  output?: string;
  libraries: string[];
  /** The folders that -L names. */
  libraryFolders?: string[];
  includeFolders: string[];
  defines: Record<string, string | number>;
  pragmas: string[];
  edition?: number;
  extraMemory?: number;
}

const PAGE_BYTES = 256;
const KILOBYTE = 1024;
const MAX_EDITION = 255;
const MAX_EXTRA_MEMORY = 0xffff;
const INPUT_EXTENSIONS = ['.c', '.a', '.asm', '.as', '.s', '.r', '.o', '.l', '.ums'];

type Reader = (step: Step, args: string[]) => Step | undefined;

const READERS: [tool: RegExp, read: Reader][] = [
  [/^(x?cc\d*|c\d+|dcc|cmoc|clang|tcc|(.*-)?gcc(-[\d.]+)?)$/, compilerLine],
  [/^(rma\d*|c\.asm|r63|r6[38]09)$/, relocatingLine],
  [/^(rlink|c\.link|lwlink|ld)$/, linkerLine],
  [/^(lwasm|asm|as|mamou|os9asm)$/, absoluteLine],
  [/^umasm$/, umasmLine],
  [/^(merge|cat)$/, mergeLine],
  [/^(ar|lwar)$/, archiverLine],
];

/** Undefined if the command builds nothing that Ferrite could. */
export function stepOf({ words, output, folder }: ShellCommand): Step | undefined {
  const [program, ...args] = lastPart(words[0]) === 'ferrite' ? words.slice(1) : words;
  const tool = lastPart(program ?? '').toLowerCase();
  const read = READERS.find(([names]) => names.test(tool.replace(/\.exe$/, '')))?.[1];
  const blank = { folder, output, inputs: [], libraries: [], includeFolders: [], defines: {}, pragmas: [] };
  const step = read?.({ ...blank, kind: 'link' }, args);
  return step && step.inputs.length > 0 ? step : undefined;
}

const isInput = (word: string): boolean => !word.startsWith('-') && INPUT_EXTENSIONS.includes(extensionOf(word));

/** Joins each option that `takesNext` matches to the word after it, so that `-o x` reads as `-o=x`. */
function joined(args: readonly string[], takesNext: RegExp): string[] {
  const words: string[] = [];
  for (const arg of args) {
    if (takesNext.test(words.at(-1) ?? '') && !arg.startsWith('-')) words[words.length - 1] += `=${arg}`;
    else words.push(arg);
  }
  return words;
}

/** Returns the values of the options that `name` matches, which may or may not have `=` before them. */
function valuesOf(args: readonly string[], name: RegExp): string[] {
  const option = new RegExp(`^(?:${name.source})=?(.+)$`, name.flags);
  return args.flatMap((arg) => option.exec(arg)?.[1] ?? []);
}

/** A value stays text unless the number would be spelt the same, since C pastes a macro in as it is written. */
function cDefines(written: readonly string[]): Step['defines'] {
  return definesOf(written, (text) => (/^(0|-?[1-9]\d{0,9})$/.test(text) ? Number(text) : text));
}

/** Drops each -D that a later -U takes back. */
function withoutUndefined(args: readonly string[]): string[] {
  const nameIn = (arg: string): string | undefined => /^-[dDU]=?(\w+)/.exec(arg)?.[1];
  const lastUndefined = new Map(args.flatMap((arg, index) => (arg.startsWith('-U') ? [[nameIn(arg), index]] : [])));
  return args.filter((arg, index) => index > (lastUndefined.get(nameIn(arg)) ?? -1));
}

function assemblerDefines(written: readonly string[]): Step['defines'] {
  return definesOf(written, (text) => {
    const value = /^0[0-7]+$/.test(text) ? parseInt(text, 8) : Number(text.replace('$', '0x'));
    return Number.isSafeInteger(value) ? value : 0;
  });
}

function definesOf(written: readonly string[], valueOf: (text: string) => string | number): Step['defines'] {
  const matches = written.flatMap((text) => [/^([A-Za-z_][\w.$]*)(?:=(.*))?$/.exec(text) ?? []]);
  const named = matches.filter((match) => match.length > 0);
  return Object.fromEntries(named.map(([, name, text = '1']) => [name, valueOf(text)]));
}

/** Reads the options that Microware's cc and rlink share. Memory is in pages, or in kilobytes as in `-m=4k`. */
function linkOptions(args: readonly string[]): Pick<Step, 'libraries' | 'libraryFolders' | 'edition' | 'extraMemory'> {
  const edition = Number(valuesOf(args, /-e/i).at(-1));
  // -m32 and -m64 are a Unix compiler's, and choose a processor.
  const sizes = valuesOf(
    args.filter((arg) => !/^-m(32|64)$/.test(arg)),
    /-m/i,
  );
  const [, digits, unit] = /^(\d+)(k?)$/i.exec(sizes.at(-1) ?? '') ?? [];
  const extraMemory = Number(digits) * (unit ? KILOBYTE : PAGE_BYTES);
  return {
    libraries: valuesOf(args, /-l|-L(?==)/).map((name) => (/[./]/.test(name) ? name : `lib${name}.a`)),
    libraryFolders: valuesOf(args, /-L(?!=)/),
    edition: Number.isInteger(edition) && edition >= 0 && edition <= MAX_EDITION ? edition : undefined,
    extraMemory: extraMemory <= MAX_EXTRA_MEMORY ? extraMemory : undefined,
  };
}

/** To Microware's cc, -o and -c are flags. To a Unix compiler, -o names the output and -c stops at objects. */
function compilerLine(step: Step, given: string[]): Step {
  const microwareOutput = valuesOf(given, /-fd?(?==)/i).at(-1);
  const afterO = given.includes('-o') ? given.at(given.indexOf('-o') + 1) : undefined;
  const isUnixOutput = microwareOutput === undefined && !/\.[car]$/i.test(afterO ?? '');
  const args = joined(given, isUnixOutput ? /^-[oIDU]$/ : /^-[DU]$/);
  const stopsEarly = args.some((arg) => /^-[opcsq]*[ra][opcsq]*(=|$)/i.test(arg));
  const isCompileOnly = stopsEarly || (microwareOutput === undefined && args.includes('-c'));
  return {
    ...step,
    ...linkOptions(args),
    kind: isCompileOnly ? 'compile' : 'link',
    inputs: args.filter(isInput),
    output: microwareOutput ?? valuesOf(args, /-o(?==)/).at(-1),
    includeFolders: valuesOf(args, /-I|-[iv](?==)/),
    defines: cDefines(valuesOf(withoutUndefined(args), /-d/i)),
  };
}

function relocatingLine(step: Step, given: string[]): Step {
  const args = joined(given, /^-o$/);
  return {
    ...step,
    kind: 'compile',
    inputs: args.filter((arg) => !arg.startsWith('-')).slice(0, 1),
    output: valuesOf(args, /-o/i).at(-1),
    includeFolders: valuesOf(args, /-[uI](?==)/),
  };
}

function linkerLine(step: Step, given: string[]): Step {
  const args = joined(given, /^(-o|--output)$/);
  return { ...step, ...linkOptions(args), inputs: args.filter(isInput), output: valuesOf(args, /--output|-o/i).at(-1) };
}

/** Reads lwasm's line, and that of Microware's asm, whose options have no dash: `asm list.a l o=list`. */
function absoluteLine(step: Step, given: string[]): Step | undefined {
  const args = joined(given, /^(-[oIDfp]|--(output|includedir|define|format|pragma))$/);
  const format = valuesOf(args, /--format|-f/).at(-1) ?? 'os9';
  if (args.some((arg) => /^(--decb|--raw|-b|-r)$/.test(arg)) || !/^(os9|obj)$/i.test(format)) return undefined;
  const isObject = format === 'obj' || args.includes('--obj');
  const operands = args.filter((arg) => !arg.startsWith('-') && !arg.includes('='));
  const processors = args.filter((arg) => /^(--6809|-9)$/.test(arg)).map(() => '6809');
  const pragmas = valuesOf(args, /--pragma|-p/).flatMap((list) => list.split(','));
  const source = operands.find(isInput) ?? operands.at(0);
  return {
    ...step,
    kind: isObject ? 'compile' : 'link',
    inputs: source === undefined ? [] : [source],
    output: valuesOf(args, /--output|-o|[oO](?==)/).at(-1),
    includeFolders: valuesOf(args, /--includedir|-I/),
    defines: assemblerDefines(valuesOf(args, /--define|-D/)),
    pragmas: isObject ? [] : [...pragmas, ...processors],
  };
}

function umasmLine(step: Step, given: string[]): Step {
  const args = joined(given, /^-o$/);
  return { ...step, inputs: args.filter(isInput), output: valuesOf(args, /-o/).at(-1) ?? step.output };
}

/** An OS-9 library is its objects end to end. The sources of a UM program may be joined in the same way. */
function mergeLine(step: Step, args: string[]): Step | undefined {
  const inputs = args.filter((arg) => !arg.startsWith('-'));
  const isUmasm = inputs.every((name) => extensionOf(name) === '.ums');
  if (isUmasm) return { ...step, inputs, output: step.output && stemOf(step.output) };
  return step.output === undefined ? undefined : { ...step, kind: 'archive', inputs };
}

function archiverLine(step: Step, args: string[]): Step {
  const [output, ...inputs] = args.filter(isInput);
  return { ...step, kind: 'archive', output, inputs };
}
