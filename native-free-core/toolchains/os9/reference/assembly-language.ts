// 6809 assembly for OS-9, as the editor sees it. One description serves both RMA's dialect and the absolute (mod/emod)
// one. The reference text for instructions and constants is made here, from the tables that the assemblers also use.
import { ALIASES, INSTRUCTIONS, operationsOf, type Instruction } from '../../../chips/m6809/instructions';
import { instructionReference } from '../../../chips/m6809/reference';
import { hex } from '../../../common/format';
import type { Language, ReferenceEntry } from '../../../common/language';
import { errorMeaning } from '../../../formats/os9/errors';
import { SYSTEM_NAMES } from '../sdk/defs';
import { assemblyToken } from './assembly-tokenizer';
import { DIRECTIVE_ENTRIES } from './directives';
import { REQUEST_ENTRIES } from './requests';

/** Gives text such as `4+ indexed`. The plus sign says that the time depends on the operand. */
function cyclesText({ mode, cycles }: Instruction, showsMode: boolean): string {
  const varies = mode === 'indexed' || mode === 'registerList';
  const time = varies ? `${cycles}+` : String(cycles);
  const modeWithoutSize = mode.replace(/\d+$/, '');
  return showsMode ? `${time} ${modeWithoutSize}` : time;
}

function instructionEntry(mnemonic: string): ReferenceEntry {
  const primaryName = ALIASES[mnemonic] ?? mnemonic;
  const forms = INSTRUCTIONS.filter((instruction) => instruction.mnemonic === primaryName);
  const { effect = '', flags = '' } = instructionReference(mnemonic) ?? {};
  // The table writes V0 for a flag that is always cleared, which reads better as V=0.
  const flagsText = flags.replace(/([01])/g, '=$1') || 'none';
  const cycles = forms.map((form) => cyclesText(form, forms.length > 1));
  return {
    name: mnemonic,
    kind: 'keyword',
    heading: forms[0]?.processor === '6309' ? `${mnemonic} (6309 only)` : mnemonic,
    text: [effect, `Flags: ${flagsText}`, `Cycles: ${cycles.join(', ')}`],
  };
}

function constantEntry(name: string, value: number): ReferenceEntry {
  const meaning = name.startsWith('E$') ? errorMeaning(value) : undefined;
  return {
    name,
    kind: 'constant',
    heading: `${name} = $${hex(value, 2)} (${value})`,
    text: meaning ? [meaning] : [],
    isSystemName: name.includes('$'),
  };
}

const INSTRUCTION_ENTRIES = Array.from(operationsOf('6309').keys(), instructionEntry);
const MNEMONIC_ENTRIES = [...INSTRUCTION_ENTRIES, ...DIRECTIVE_ENTRIES];
const CONSTANT_ENTRIES = Object.entries(SYSTEM_NAMES).map(([name, value]) => constantEntry(name, value));

/** Each of these matches the start of a line, up to a place in one of its fields. */
const IN_LABEL_OR_COMMENT_LINE = /^\s*[*;]|^$/;
const IN_MNEMONIC = /^\S*\s+$/;
const IN_SYSTEM_CALL = /^\S*\s+os9\s+$/i;
const IN_OPERAND = /^\S*\s+\S+\s+\S*$/;

function entriesAfter(lineStart: string): readonly ReferenceEntry[] {
  if (IN_LABEL_OR_COMMENT_LINE.test(lineStart)) return [];
  if (IN_MNEMONIC.test(lineStart)) return MNEMONIC_ENTRIES;
  if (IN_SYSTEM_CALL.test(lineStart)) return REQUEST_ENTRIES;
  if (IN_OPERAND.test(lineStart)) return CONSTANT_ENTRIES;
  return [];
}

export const ASSEMBLY_LANGUAGE: Language = {
  name: '6809 assembly',
  extensions: ['.a', '.as', '.asm', '.s', '.d'],
  // Sources on OS-9 disks often have no extension, but a program has either a psect or a mod line.
  recognizes: (text) => /^\S*[ \t]+(psect|mod[ \t]+\S+,)/im.test(text),
  highlighting: assemblyToken,
  comments: { line: '*' },
  tabStops: [9, 15, 28],
  // The digits of $FF are not a name.
  word: /(?<![$\w])[A-Za-z_.@][\w.$@?]*/g,
  definition: /^([A-Za-z_.@][\w.$@?]*)/g,
  reference: [
    { title: 'Instructions', entries: INSTRUCTION_ENTRIES },
    { title: 'Directives', entries: DIRECTIVE_ENTRIES },
    { title: 'System calls', entries: REQUEST_ENTRIES },
    { title: 'System constants', entries: CONSTANT_ENTRIES },
  ],
  entriesAfter,
};
