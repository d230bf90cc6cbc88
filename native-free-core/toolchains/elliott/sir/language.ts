// SIR, the Elliott 903's assembly language, as the editor sees it. SIR has no mnemonics: an instruction is a function
// number and an address, as in `4 COUNT`. So the reference text is about the sixteen numbers.
import { MODELS, TIME_UNITS_PER_MICROSECOND } from '../../../chips/elliott903/models';
import type { Language, ReferenceEntry } from '../../../common/language';
import { ruleTokenizer, type TokenRule } from '../../../common/tokenizer';
import { archiveLanguageOf } from '../archive-text';

/** The index is the function number. "The word" is the one that the instruction addresses. */
const EFFECTS = [
  'Loads B and Q from the word.',
  'Adds the word to A.',
  'A becomes the word minus A, and Q the word.',
  'Stores Q, shifted right one place.',
  'Loads A.',
  'Stores A.',
  'A becomes A and the word, bit by bit.',
  'Jumps if A is zero.',
  'Jumps. A jump to itself stops the machine.',
  'Jumps if A is negative.',
  'Adds one to the word.',
  'Stores the address of the next instruction, for a call.',
  'Multiplies A by the word as fractions, into A and Q. 14 17 then gives the whole number.',
  'Divides A and Q by the word. The quotient is always odd.',
  'Shifts A and Q: left by up to 2047, or right by 8192 minus the address.',
  '2048 reads tape, 2052 the teleprinter; 6144 punches, 6148 prints; 7168 ends the level.',
];

const FUNCTION_ENTRIES = EFFECTS.map((effect, fn): ReferenceEntry => {
  const times = Object.values(MODELS).map(
    ({ name, times }) => `${times[fn] / TIME_UNITS_PER_MICROSECOND} µs on a ${name}`,
  );
  return {
    name: String(fn),
    kind: 'keyword',
    heading: `Function ${fn}`,
    text: [effect, `At least ${times.join(', ')}`],
  };
});

const COMMENT = { open: '(', close: ')' };
const TOKEN_RULES: TokenRule[] = [
  // A character group is a pound sign and the next three characters, whatever they are.
  [/^[£\\#].{0,3}/, 'string'],
  // A number is a function if an address follows it.
  [/^\/?\d+(?=[ \t]*[\w;+&=£\\-])(?=\D)/, 'instruction'],
  [/^([+-]\.?|&)?\d+/, 'number'],
  [/^[[\]%$<>^↑*"=]/, 'directive'],
  // A semicolon stands for the address of the word that it is in.
  [/^;/, 'register'],
];

/** Only a label and the stroke of a modified instruction can come before the function. */
const BEFORE_FUNCTION = /^\s*([A-Za-z]\w*\s+)?\/?$/;

export const SIR_LANGUAGE: Language = {
  name: 'SIR',
  extensions: ['.sir'],
  recognizes: (text, extension) => archiveLanguageOf(text, extension) === 'sir',
  ignoresCase: true,
  highlighting: ruleTokenizer(TOKEN_RULES, COMMENT),
  comments: { block: COMMENT },
  tabStops: [8, 20],
  word: /\b([A-Za-z][A-Za-z\d]*|\d+)/g,
  // A name that starts a line is a label, unless the line is the end of a block's list of names.
  definition: /^\s?([A-Za-z][A-Za-z\d]*)(?![^(]*\])/g,
  reference: [{ title: 'Functions', entries: FUNCTION_ENTRIES }],
  entriesAfter: (lineStart) => (BEFORE_FUNCTION.test(lineStart) ? FUNCTION_ENTRIES : []),
};
