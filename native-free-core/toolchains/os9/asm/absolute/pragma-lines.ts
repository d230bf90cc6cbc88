// The lines of a source that set lwasm's pragmas, which pragmas.ts lists. `pragma` demands them, so one that Ferrite
// cannot obey is an error. `opt` and the comment `*pragma` only ask, as they are meant for sources that other
// assemblers read too, so there the same pragma earns a warning.
import type { ListingChange } from '../assembly';
import { listingChange } from '../directives';
import type { Scanner } from '../scanner';
import { skipBlanks } from '../source-line';
import type { AbsoluteAssembler } from './absolute-assembler';
import { applyPragma, isRefused, pragmaProblem, settingOf, type PragmaOutcome, type Pragmas } from './pragmas';

const STARRED_PRAGMA = /\*pragma(push|pop)?(?![^\s;])/iy;

/** One name in a list of pragmas, and where that name starts in the line. */
interface Item {
  name: string;
  position: number;
}

/** The settings that `*pragmapush` has saved. Each file and each macro expansion has a stack of its own. */
export type PragmaStack = { setting: keyof Pragmas; on: boolean }[];

/** pragma name,... */
export function pragma(assembler: AbsoluteAssembler): void {
  for (const item of readItems(assembler.scanner)) {
    const outcome = applyPragma(assembler.pragmas, item.name);
    if (isRefused(outcome)) assembler.error(`bad option: ${pragmaProblem(item.name, outcome, true)}`, item.position);
    else warnIfIgnored(assembler, item, outcome);
  }
}

/** opt name,...: besides pragmas, this takes the listing options of Microware's assemblers, such as `-l` and `w80`. */
export function opt(assembler: AbsoluteAssembler): void {
  const { scanner, row } = assembler;
  if (scanner.atEnd) return;
  const changes: ListingChange[] = [];
  for (const item of readItems(scanner)) {
    const outcome = applyPragma(assembler.pragmas, item.name);
    const change = listingChange(item.name.replace(/^-/, ''), !item.name.startsWith('-'));
    if (outcome === 'unknown' && change) changes.push(change);
    else warnIfIgnored(assembler, item, outcome);
  }
  if (row) row.control = { kind: 'options', changes };
}

/** Obeys the comment at the position `start`, if that comment is `*pragma`, `*pragmapush` or `*pragmapop`. */
export function readStarredPragma(assembler: AbsoluteAssembler, start: number): void {
  const { scanner, pragmas } = assembler;
  // Every comment of a source comes here, and its second character is enough to rule out nearly all.
  const second = scanner.text.charAt(start + 1);
  if (second !== 'p' && second !== 'P') return;
  STARRED_PRAGMA.lastIndex = start;
  const match = STARRED_PRAGMA.exec(scanner.text);
  if (!match) return;
  const word = match[0].toLowerCase();
  if (start === 0) return assembler.warn(`${word} in column 1 is only a comment, as in lwasm; indent it`, start);

  scanner.position = skipBlanks(scanner.text, start + word.length);
  for (const item of readItems(scanner)) {
    const setting = settingOf(item.name);
    if (word === '*pragma') {
      warnIfIgnored(assembler, item, applyPragma(pragmas, item.name));
    } else if (!setting) {
      // A pragma that Ferrite lacks never changes, so there is nothing to save or restore.
      const outcome = applyPragma(pragmas, item.name);
      if (outcome === 'unknown') warnIfIgnored(assembler, item, outcome);
    } else if (word === '*pragmapush') {
      assembler.pragmaStack.push({ setting, on: pragmas[setting] });
    } else {
      restore(assembler, item, setting);
    }
  }
}

function restore(assembler: AbsoluteAssembler, { name, position }: Item, setting: keyof Pragmas): void {
  const { pragmas, pragmaStack } = assembler;
  const index = pragmaStack.map((saved) => saved.setting).lastIndexOf(setting);
  if (index < 0) return assembler.warn(`${name} has not been pushed in this file or macro; it stays`, position);
  pragmas[setting] = pragmaStack[index].on;
  pragmaStack.splice(index, 1);
}

function readItems(scanner: Scanner): Item[] {
  const items: Item[] = [];
  do {
    const { position } = scanner;
    items.push({ name: scanner.until(',;'), position });
  } while (scanner.take(','));
  return items;
}

function warnIfIgnored(assembler: AbsoluteAssembler, { name, position }: Item, outcome: PragmaOutcome): void {
  const problem = pragmaProblem(name, outcome, assembler.isListed);
  if (problem) assembler.warn(`${problem}; it is ignored`, position);
}
