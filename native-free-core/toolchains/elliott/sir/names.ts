// Records what each name in SIR means, for the editor (see common/names.ts). The assembler has one `Name` for each
// local, global or sub-global name, and that serves as the key.
import { NameRecorder } from '../../../common/name-recorder';
import { spanWithin, type Extent, type NameSyntax, type Occurrence, type Span } from '../../../common/names';
import type { Name } from './assemble';
import { SIGNIFICANT_CHARACTERS, type Item } from './items';

export const SIR_SYNTAX: NameSyntax = {
  whyIllegal: (name) =>
    /^[a-z][a-z\d]*$/i.test(name)
      ? undefined
      : 'is no name on the 903: use letters and digits, and start with a letter',
  significantPart: (name) => name.slice(0, SIGNIFICANT_CHARACTERS).toUpperCase(),
  likeness: 'Only six characters of a name count, in either case.',
  endOfLayout: /[(£\\#']/,
};

/** Matches a comment, or a name in the group. */
const COMMENT_OR_NAME = /\([^)]*\)|([a-z][a-z\d]*)/gi;

/** Finds the names in an item's text. Only a block's list has several, and it may run over lines. */
function spansIn({ at, text }: Item): Span[] {
  const names = [...text.matchAll(COMMENT_OR_NAME)].filter((match) => match[1] !== undefined);
  return names.map(({ 0: name, index }) => {
    const lines = text.slice(0, index).split('\n');
    if (lines.length === 1) return spanWithin({ ...at, text }, index, name);
    return { file: at.file, line: at.line + lines.length - 1, column: lines[lines.length - 1].length + 1, text: name };
  });
}

export class SirObserver {
  readonly recorder = new NameRecorder(SIR_SYNTAX);
  /** The global names, by which a run-time system meets a LOWL program. */
  readonly globals = new Set<Name>();
  private block: Extent | undefined;

  /** `locate` gives the place in a file of a span of the tape's text. */
  constructor(private readonly locate: (span: Span) => Span) {}

  /** `names` are those that the block lists, in order. */
  beginBlock(item: Item, names: readonly Name[]): void {
    if (this.block?.file === item.at.file) this.block.to = item.at.line;
    this.block = { file: item.at.file, from: item.at.line, to: Infinity };
    for (const [index, span] of spansIn(item).entries()) this.note(names[index], span, 'declaration');
  }

  define(item: Item, name: Name): void {
    this.note(name, spansIn(item)[0], 'definition');
    if (name.name === 'START' && !name.isConstant) this.recorder.fixed.set(name, 'marks where the program starts');
  }

  use(item: Item, name: Name): void {
    this.note(name, spansIn(item)[0], 'use');
  }

  private note(name: Name, span: Span, role: Occurrence['role']): void {
    const { scope, block, isConstant } = name;
    if (scope === 'global') this.globals.add(name);
    const kind = `${scope} ${isConstant ? 'constant' : 'label'}`;
    const extent = scope === 'local' && this.block?.file === span.file ? this.block : undefined;
    const owner = block === '' ? undefined : `block ${block}`;
    this.recorder.note(name, this.locate(span), role, { kind, owner, extent, hasValue: !isConstant });
  }
}
