// Outlines the OS-9 toolchain's files (see common/outline.ts): C, both kinds of assembly language, objects and
// libraries.
import { emptyOutline, type Outline, type OutlineContext, type Outliner } from '../../../common/outline';
import { baseName, extensionOf, stemOf } from '../../../common/source-files';
import { decodeText } from '../../../common/text';
import { isMainline, startsWithRof } from '../../../formats/os9/rof';
import { assembleRelocatable } from '../asm/rma/rma';
import { dialectOf } from '../build/dialect';
import { assemblerOptions } from '../build/options';
import { LINKER_NAMES, readUnits } from '../link/selection';
import { OS9_TOOLCHAIN } from '../profile';
import { hasSystemPunctuation, isDefsFile } from '../sdk/defs';
import { builtInFile, builtInUnits, C_LIBRARY, C_START, ROOT_OBJECT } from '../sdk/sdk';
import { readAssembly } from './assembly-text';
import { MAIN_FUNCTION, outlineOfC } from './c-outline';

const LIBRARY_EXTENSION = '.l';
/** Sources on OS-9 disks often have no extension. */
const EXTENSIONS = [...OS9_TOOLCHAIN.sourceExtensions, LIBRARY_EXTENSION, '.src', ''];
/** No label has a space, so only two mainlines clash in this name. */
const MAINLINE = 'the mainline';
/** The standard start-up code is built in, so a copy of its source is linked only where something asks for it. */
const STANDARD_START = /^(root|cstart)$/i;
/** The variants of the standard library would not match the built-in headers and start-up code. */
const STANDARD_LIBRARY = /^clib\w*\.l$/i;

/** Matches a `mod` line, a `psect` line whose type is not 0, or the global label `main`. */
const PROGRAM_START = /^(?![*;])\S*[ \t]+(mod[ \t]+[^\s,]+,[^\s,]+,|psect[ \t]+[^,\s]*,(?!\$?0+,))|^main:/im;
/** Carl Kreider's clibt.l is his clib.l with the transcendental functions. */
const C_KITS = ['clib.l', 'clibt.l'].map((library) => ({
  headers: 'defs',
  required: ['lib/cstart.r', `lib/${library}`],
  optional: ['lib/sys.l'],
}));

let builtInNames: Set<string> | undefined;

function supplies(name: string): boolean {
  if (hasSystemPunctuation(name)) return true;
  if (!builtInNames) {
    const globals = [C_LIBRARY, C_START, ROOT_OBJECT].flatMap(builtInUnits).flatMap(({ rof }) => rof.globals);
    builtInNames = new Set([...LINKER_NAMES, ...globals.map((symbol) => symbol.name)]);
  }
  return builtInNames.has(name);
}

function outline(file: string, context: OutlineContext): Outline {
  const bytes = context.files.read(file);
  if (startsWithRof(bytes)) return outlineOfObject(file, bytes, context);
  if (extensionOf(file) === '.c') return outlineOfC(file, context);
  const { text } = decodeText(bytes, file);
  if (dialectOf(text, file) === 'relocating' && /\bpsect\b/i.test(text)) return outlineOfPsect(file, context);
  // A file with neither a mod nor a psect is there to be included.
  return { ...emptyOutline(PROGRAM_START.test(text) ? 'whole' : 'part'), ...readAssembly(file, context) };
}

function outlineOfObject(file: string, bytes: Uint8Array, context: OutlineContext): Outline {
  const rofs = readUnits(bytes, file).map(({ rof }) => rof);
  const defines = rofs.flatMap(({ globals }) => globals.map(({ name }) => name));
  // The linker takes only some of a library's members, so what they need cannot be told here.
  if (extensionOf(file) === LIBRARY_EXTENSION) return { ...emptyOutline('library'), defines };
  const needs = rofs.flatMap(({ externals }) => externals.map(({ name }) => name));
  const isDerived = ['.c', '.a', '.asm', '.s'].some((extension) => hasSibling(file, extension, context));
  return { ...linkedOutline(file, defines, needs, rofs.some(isMainline)), isDerived };
}

function outlineOfPsect(file: string, context: OutlineContext): Outline {
  const { files, folder, options } = context;
  const request = { ...assemblerOptions(file, options), processor: '6309' as const, files, folder, now: new Date(0) };
  const { symbols, rof } = assembleRelocatable({ ...request, sources: [file] });
  const defines = symbols.filter(({ global }) => global).map(({ name }) => name);
  const needs = symbols.filter(({ role }) => role === 'external').map(({ name }) => name);
  const { text } = decodeText(files.read(file), file);
  const hasMainline = rof ? isMainline(rof) : PROGRAM_START.test(text.replace(/^main:/gm, ''));
  // The compiler names a psect after its file, so main_c in main.a is what `cc -a` made of main.c.
  const isDerived = /\spsect\s+\w+_c,/i.test(text) && hasSibling(file, '.c', context);
  const { includes, missingIncludes } = readAssembly(file, context);
  return { ...linkedOutline(file, defines, needs, hasMainline), includes, missingIncludes, isDerived };
}

function linkedOutline(file: string, defines: string[], needs: string[], hasMainline: boolean): Outline {
  if (!hasMainline) {
    const isMain = defines.includes('main');
    return { ...emptyOutline(isMain ? 'main' : 'part'), defines, needs, awaitsStart: isMain };
  }
  const callsMain = needs.includes('main');
  return {
    ...emptyOutline(callsMain ? 'part' : 'main'),
    defines: [...defines, MAINLINE],
    needs,
    place: 'first',
    joins: callsMain && !STANDARD_START.test(stemOf(file)),
  };
}

function hasSibling(file: string, extension: string, { files }: OutlineContext): boolean {
  return files.find(files.folderOf(file), stemOf(file) + extension) !== undefined;
}

export const os9Outliner: Outliner = {
  takes: (name) => EXTENSIONS.includes(extensionOf(name)),
  mayStart: (file, text) => (extensionOf(file) === '.c' ? MAIN_FUNCTION : PROGRAM_START).test(text),
  outline,
  kitsFor: (main) => (extensionOf(main) === '.c' ? C_KITS : undefined),
  supplies,
  hasBuiltIn: (name) => STANDARD_LIBRARY.test(baseName(name)) || isDefsFile(name) || builtInFile(name) !== undefined,
};
