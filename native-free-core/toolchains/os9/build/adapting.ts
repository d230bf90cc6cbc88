// Builds sources in the variety of assembly language that they were written in, where the project does not say which.
// A source does not declare that its labels differ only in case, or that it is for the 6309. But the first shows in the
// errors of a build that assumes otherwise, and the second in those errors or in the code.
import { decode } from '../../../chips/m6809/disassembler';
import type { Diagnostic } from '../../../common/diagnostics';
import type { Build, BuildRequest, ListingLine } from '../../../common/toolchain';
import { Language, LANGUAGE_MASK, readModule } from '../../../formats/os9/module';
import { settingOf } from '../asm/absolute/pragmas';
import { parseLine } from '../asm/source-line';
import { relocatingProcessor } from './options';

/** Matches a transfer or an index that uses one of the 6309's own registers. */
const USES_6309_REGISTER = /\s(tfr|exg)\s+([wvef0],|\w+,[wvef0]\b)|\s\S*,-{0,2}w\b/i;

/** The pragmas that are worth a try, each with the kind of error that it would cure. */
const REMEDIES = [
  { pragma: 'symbolcase', cures: isClashOfCase, note: 'Some labels differ only in case, so case matters.' },
  { pragma: '6309', cures: isFor6309, note: undefined },
];

function isClashOfCase({ message, sourceText = '', file }: Diagnostic): boolean {
  const earlier = /^redefined name: (\S+) is already defined/.exec(message)?.[1];
  const { label } = parseLine(sourceText, file, 0);
  return earlier !== undefined && earlier !== label && earlier.toLowerCase() === label.toLowerCase();
}

function isFor6309({ message, sourceText = '' }: Diagnostic): boolean {
  return message.includes('is a 6309 instruction') || USES_6309_REGISTER.test(sourceText);
}

const errorsOf = ({ diagnostics }: Build): Diagnostic[] => diagnostics.filter(({ severity }) => severity === 'error');

/** What `build` has had to assume beyond the request is in the result's `dialect`. */
export function buildAdapting(given: BuildRequest, build: (request: BuildRequest) => Build): Build {
  let request = given;
  let best = build(request);
  const pragmas: string[] = [];
  const notes: string[] = [];
  for (const { pragma, cures, note } of REMEDIES) {
    const stated = request.options?.pragmas ?? [];
    if (stated.some((name) => settingOf(name) === pragma) || !errorsOf(best).some(cures)) continue;
    const adapted = { ...request, options: { ...request.options, pragmas: [...stated, pragma] } };
    const attempt = build(adapted);
    if (errorsOf(attempt).length >= errorsOf(best).length) continue;
    request = adapted;
    best = attempt;
    pragmas.push(pragma);
    if (note) notes.push(note);
  }

  const settings = needs6309(best, request) ? { cpu: '6309' } : undefined;
  if (settings) notes.push('The code is for the 6309.');
  return pragmas.length > 0 || settings ? { ...best, dialect: { pragmas, settings, notes } } : best;
}

function needs6309({ program, listing }: Build, { sources, options }: BuildRequest): boolean {
  if (!program) return false;
  if ((readModule(program.bytes, program.name).typeLanguage & LANGUAGE_MASK) === Language.Obj6309) return true;
  // Sources that are linked are RMA's, whose long listing need not be read unless the 6309's instructions were allowed.
  const isLinked = sources.length > 1 && !program.furtherImages;
  const mayHave6309Code = !isLinked || relocatingProcessor(options) === '6309';
  return mayHave6309Code && listing.some(is6309Instruction);
}

function is6309Instruction({ size, bytes }: ListingLine): boolean {
  if (size === undefined) return false;
  const code = Uint8Array.from(bytes.match(/../g) ?? [], (digits) => parseInt(digits, 16));
  return decode(code, 0, '6809') === undefined && decode(code, 0, '6309') !== undefined;
}
