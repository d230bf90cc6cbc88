// The lines that set pragmas. `pragma` demands them. `opt` and `*pragma` only ask, as other assemblers read those lines
// too, so what they cannot have is a warning.
import type { Directive } from '../assembler';
import type { ListingChange } from '../assembly';
import { listingChange } from '../directives';
import type { Scanner } from '../scanner';
import { skipBlanks } from '../source-line';
import type { AbsoluteAssembler } from './absolute-assembler';
import { applyPragma, isRefused, pragmaProblem, settingOf, type PragmaOutcome, type Pragmas } from './pragmas';

const STARRED = /\*pragma(push|pop)?(?![^\s;])/iy;

interface Item {
  name: string;
  position: number;
}

/** What `*pragmapush` has saved. Each file and each macro expansion has a stack of its own. */
export type PragmaStack = { setting: keyof Pragmas; on: boolean }[];

function readItems(scanner: Scanner): Item[] {
  const items: Item[] = [];
  do items.push({ position: scanner.position, name: scanner.until(',;') });
  while (scanner.take(','));
  return items;
}

function warnOf(assembler: AbsoluteAssembler, { name, position }: Item, outcome: PragmaOutcome): void {
  const problem = pragmaProblem(name, outcome, assembler.isListed);
  if (problem) assembler.warn(`${problem}; it is ignored`, position);
}

export const pragma: Directive<AbsoluteAssembler> = {
  run(assembler) {
    for (const item of readItems(assembler.scanner)) {
      const outcome = applyPragma(assembler.pragmas, item.name);
      if (!isRefused(outcome)) warnOf(assembler, item, outcome);
      else assembler.error(`bad option: ${pragmaProblem(item.name, outcome, true)}`, item.position);
    }
  },
};

/** It also takes the listing options of Microware's assemblers, such as `-l` and `w80`. */
export const opt: Directive<AbsoluteAssembler> = {
  run(assembler) {
    const { scanner, row } = assembler;
    if (scanner.atEnd) return;
    const changes: ListingChange[] = [];
    for (const item of readItems(scanner)) {
      const outcome = applyPragma(assembler.pragmas, item.name);
      const change = listingChange(item.name.replace(/^-/, ''), !item.name.startsWith('-'));
      if (outcome === 'unknown' && change) changes.push(change);
      else warnOf(assembler, item, outcome);
    }
    if (row) row.control = { kind: 'options', changes };
  },
};

/** Obeys a comment that starts at `start`, if it is `*pragma`, `*pragmapush` or `*pragmapop`. */
export function readStarredPragma(assembler: AbsoluteAssembler, start: number): void {
  const { scanner, pragmas } = assembler;
  STARRED.lastIndex = start;
  const word = STARRED.exec(scanner.text)?.[0].toLowerCase();
  if (word === undefined) return;
  if (start === 0) return assembler.warn(`${word} in column 1 is only a comment, as in lwasm; indent it`, start);
  scanner.position = skipBlanks(scanner.text, start + word.length);
  for (const item of readItems(scanner)) {
    if (word === '*pragma') warnOf(assembler, item, applyPragma(pragmas, item.name));
    else saveOrRestore(assembler, item, word === '*pragmapush');
  }
}

function saveOrRestore(assembler: AbsoluteAssembler, item: Item, saves: boolean): void {
  const { pragmas, pragmaStack } = assembler;
  const setting = settingOf(item.name);
  if (!setting) {
    // A pragma that Ferrite lacks never changes, so there is nothing to save.
    if (applyPragma(pragmas, item.name) === 'unknown') warnOf(assembler, item, 'unknown');
    return;
  }
  if (saves) {
    pragmaStack.push({ setting, on: pragmas[setting] });
    return;
  }
  const index = pragmaStack.map((saved) => saved.setting).lastIndexOf(setting);
  if (index < 0) assembler.warn(`${item.name} has not been pushed in this file or macro; it stays`, item.position);
  else pragmas[setting] = pragmaStack.splice(index, 1)[0].on;
}
