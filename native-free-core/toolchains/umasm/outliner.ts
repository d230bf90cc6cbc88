// Outlines UMASM sources (see common/outline.ts). UMASM has no linker: the files' `init` sections are laid end to end
// and run from the top, so their order matters, and some files are needed although no label of theirs is. A program
// commonly has:
//
//   urt0.ums       sets up the stack, and so comes first
//   calc40.ums     defines main, and may fill in tables in `init`
//   callmain.ums   calls main and halts, and so comes last
import { emptyOutline, type LinkPlace, type Outline, type OutlineContext, type Outliner } from '../../common/outline';
import { extensionOf } from '../../common/source-files';
import { decodeText } from '../../common/text';
import { splitLabels } from './macros';
import { isIdentifier } from './parser';
import { UMASM_TOOLCHAIN } from './profile';
import { statementsIn, type Token } from './tokens';

const MAIN = 'main';
const FIRST_SECTION = 'init';
/** No label has a space, so only two files that both end the `init` section clash in this name. */
const END_OF_INIT = 'the end of init';
/** The stack is treated as a name, which a file needs if it pushes or pops, and defines if it sets the register. */
const STACK = 'the stack';
/** By the calling convention, this register points to the stack. */
const STACK_REGISTER = 'r2';
/** These words are part of the grammar, although they are not reserved. */
const KEYWORDS = new Set(['linking', 'mod']);

/** Gathers the facts about one file, a statement at a time. */
class Survey {
  readonly defined = new Set<string>();
  readonly used = new Set<string>();
  /** The file's statements in the `init` section, each as the texts of its tokens, and the labels among them. */
  readonly init: string[][] = [];
  readonly initLabels = new Set<string>();
  halts = false;
  hasMacros = false;
  private section = FIRST_SECTION;
  private isInMacro = false;

  read(tokens: readonly Token[]): void {
    const { labels, rest } = splitLabels(tokens);
    const words = rest.map(({ text }) => text);
    if (this.isInMacro) {
      this.isInMacro = words[0] !== '.endm';
      return;
    }
    for (const { text } of labels) {
      this.defined.add(text);
      if (this.section === FIRST_SECTION) this.initLabels.add(text);
    }
    if (words[0] === '.section') {
      this.section = words[1];
    } else if (words[0] === '.macro') {
      this.isInMacro = true;
      this.hasMacros = true;
      this.defined.add(words[1]);
    } else if (rest.length > 0) {
      this.readStatement(rest, words);
    }
  }

  private readStatement(tokens: readonly Token[], words: string[]): void {
    for (const token of tokens) if (isIdentifier(token) && !KEYWORDS.has(token.text)) this.used.add(token.text);
    if (words.includes('stack')) this.used.add(STACK);
    this.halts ||= words[0] === 'halt';
    if (this.section === FIRST_SECTION && !words[0].startsWith('.')) this.init.push(words);
  }
}

/** Lists the statements at which the `init` code halts or jumps away, so that no later file's would run. */
function exitsOf({ init, initLabels }: Survey): string[][] {
  const leaves = ([verb, target = '', ...rest]: string[]): boolean =>
    verb === 'goto' && (target === MAIN || (rest.length === 0 && !initLabels.has(target) && !/^r\d$/.test(target)));
  return init.filter((words) => words[0] === 'halt' || leaves(words));
}

function placeOf(survey: Survey, setsStack: boolean): LinkPlace | undefined {
  const exits = exitsOf(survey);
  // Code that has filled in its tables may jump to another file's `init` code, which then has the last word.
  const handsOver = ([verb, target]: string[]): boolean =>
    verb === 'goto' && target !== MAIN && !survey.defined.has(target);
  if (exits.length > 0) return !setsStack && exits.every(handsOver) ? 'late' : 'last';
  if (setsStack) return 'first';
  return survey.hasMacros ? 'definitions' : undefined;
}

function outline(file: string, { files }: OutlineContext): Outline {
  const survey = new Survey();
  for (const tokens of statementsIn(decodeText(files.read(file), file).text, file)) survey.read(tokens);
  const { defined, used, init, halts } = survey;
  const setsStack = init.some(([target, operator]) => target === STACK_REGISTER && operator === ':=');
  const place = placeOf(survey, setsStack);
  if (setsStack) defined.add(STACK);
  if (place === 'last') defined.add(END_OF_INIT);

  const needs = [...used].filter((name) => !defined.has(name));
  const isMain = defined.has(MAIN) || (!needs.includes(MAIN) && (halts || exitsOf(survey).length > 0));
  return {
    ...emptyOutline(isMain ? 'main' : 'part'),
    // Several files of a program may set the stack's register, so the name must not make them clash.
    defines: [...defined].filter((name) => name !== STACK),
    alsoProvides: setsStack ? [STACK] : [],
    needs,
    place,
    runsAtStart: init.length > 0,
    prefersFirst: place === 'last' && setsStack && !used.has(MAIN),
    joins: init.length > 0 && !defined.has(MAIN),
    awaitsStart: isMain,
  };
}

export const umasmOutliner: Outliner = {
  takes: (name) => UMASM_TOOLCHAIN.sourceExtensions.includes(extensionOf(name)),
  // An outline of UMASM is itself quick.
  mayStart: () => true,
  outline,
  supplies: () => false,
  hasBuiltIn: () => false,
};
