// The languages and kinds of file that people have under the same extensions as Ferrite's sources, each with what is
// typical of it. foreign.ts weighs them.
import { latin1Text } from '../common/bytes';
import { extensionOf } from '../common/source-files';
import { looksLikeBasic09 } from '../toolchains/basic09/syntax';
import { archiveLanguageOf } from '../toolchains/elliott/archive-text';
import { OS9_TOOLCHAIN } from '../toolchains/os9/profile';

/** The language that a file's name promises. */
export interface NativeLanguage {
  name: string;
  typical: RegExp;
  /** Matches a line that is only a comment, and so says nothing of the language. */
  comment: RegExp;
  advice: string;
}

export interface ForeignLanguage {
  name: string;
  typical: RegExp;
  /** A test of the whole text, which tells the language from a near relation. */
  requires?: (text: string) => boolean;
  /** The language is looked for only in files that promise this one. */
  mistakenFor?: string;
  /** The language is a variety of the promised one, so it has that one's typical lines too. */
  isVariety?: boolean;
  advice?: string;
  /** Ferrite does take the language, but from files with this extension. */
  extension?: string;
}

/** Matches a line of assembly language that has one of the mnemonics, with or without a label. */
const statement = (mnemonics: string): RegExp => new RegExp(`^[^\\s;*]*\\s+(?:${mnemonics})(?=\\s|$)`, 'i');
const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'i');

const ASSEMBLY: NativeLanguage = {
  name: '6809 assembly language',
  typical: anyOf(
    statement('lea[xyus]|psh[su]|pul[su]|l?b(?:sr|ra)|ld[bdus]|st[bdus]|cmp[abdxyus]|tfr|(?:clr|tst|inc|dec)[ab]'),
    statement('os9|e?mod|rmb|f[cd][bcs]|equ|set'),
  ),
  comment: /^\s*[*;]/,
  advice: 'For OS-9, Ferrite builds C and 6809 or 6309 assembly language',
};
const C: NativeLanguage = {
  name: 'C',
  typical: /[{}]\s*(\/\*.*)?$|^\s*#\s*(include|define|if|asm)|^\s*(int|char|extern|static|return)\b.*;|^[^:]*\)\s*;/,
  comment: /^\s*(\/?\*|\/\/)/,
  advice: ASSEMBLY.advice,
};
const SIR: NativeLanguage = {
  name: 'SIR',
  typical: /^\s*([A-Z]\w*\s+)*(\/?\s*(1[0-5]|\d)\s+[A-Z\d;+&£=\\-]\S*|[+&>-]\.?\d+)\s*(\(.*)?$/i,
  comment: /^\s*\([^)]*\)?\s*$/,
  advice: 'To use it on the Elliott, run the tape of its compiler or program with this file in the reader',
};
const UMASM: NativeLanguage = {
  name: 'UMASM',
  typical: /\br[0-7]\b|^\s*\.(section|temps|zero|space|data|string)\b|\b(goto|halt|output)\b/,
  comment: /^\s*(#|\/\/)/,
  advice: 'For the Universal Machine, Ferrite builds UMASM',
};

/** Undefined for the macro languages, whose sources may look like anything, and for Basic09, which judges its own. */
export function nativeLanguageOf(file: string, text: string): NativeLanguage | undefined {
  const extension = extensionOf(file);
  if (extension === '.sir' || archiveLanguageOf(text, extension) === 'sir') return SIR;
  if (['.900', '.gpm', '.lwl', '.lowl', '.b09', '.bas'].includes(extension)) return undefined;
  if (!OS9_TOOLCHAIN.sourceExtensions.includes(extension) && looksLikeBasic09(text)) return undefined;
  if (extension === '.ums') return UMASM;
  return extension === '.c' || extension === '.h' ? C : ASSEMBLY;
}

const QUOTED_KEYWORD = /["'](begin|end|integer|real|procedure|comment|for|if|then|print|goto|array|define|code)["']/i;
const PASCAL_LINE =
  /^\s*(program|procedure|function)\s+\w+.*;|^\s*(begin|var|const|type)\b|\bend\s*[;.]|\bwriteln\b|\w\s*:=.*;/i;
const BASIC_WORDS = 'print|rem|let|go ?to|gosub|for|next|if|input|dim|data|read|return|cls|poke|end|on|clear|pmode';
const INSTRUCTION_6809 = statement('lea[xyus]|psh[su]|l?bsr|ld[abdxyu]|st[abdxyu]|jsr|rts|tfr');
const isForOs9 = (text: string): boolean => /^\S*[ \t]+(psect|e?mod|os9)\b/im.test(text);
const has =
  (pattern: RegExp) =>
  (text: string): boolean =>
    pattern.test(text);

/** Of two languages that fit equally well, the earlier is named. */
export const FOREIGN_LANGUAGES: readonly ForeignLanguage[] = [
  { name: 'CORAL', typical: QUOTED_KEYWORD, requires: has(/["'](coral|define|answer|floating|fixed|overlay)["']/i) },
  { name: 'ALGOL', typical: QUOTED_KEYWORD },
  {
    name: 'FORTRAN',
    typical: anyOf(
      /^[\s\d]*(dimension\s|format\s*\(|subroutine\s|call\s+\w+\s*\(|(write|read)\s*\(\s*[\d*]+\s*[,)]|print\s*\*)/,
      /^[\s\d]*(do\s*\d+\s*\w+\s*=|go\s*to\s*[\d(]|if\s*\(.*\)\s*\d+\s*,|(continue|stop|end)\s*$)/,
      /\.(eq|ne|lt|gt|le|ge)\./,
    ),
    requires: has(/\b(format\s*\(|dimension\s|subroutine\s|continue\s*$|print\s*\*|(write|read)\s*\(\s*[\d*])/im),
  },
  {
    name: 'Basic09',
    typical: /^[\s\d]*(procedure|dim|param|print|endif|endwhile|endloop|next|run|rem|input)\b/i,
    requires: has(/^procedure[ \t]+\w+[ \t]*$/im),
    extension: '.b09',
  },
  { name: 'BASIC with line numbers', typical: new RegExp(`^\\s*\\d+\\s*(${BASIC_WORDS}|\\w+\\$?\\s*=|')`, 'i') },
  { name: 'Ada', typical: PASCAL_LINE, requires: has(/^\s*(procedure|package|function)\s.*\bis\s*$/im) },
  { name: 'Pascal', typical: PASCAL_LINE, requires: has(/\bbegin\b[^]*\bend\s*[;.]/i) },
  {
    name: 'BCPL',
    typical: /\$[()]|^\s*(let|and)\s+\w+\s*\(.*\)\s*(be|=)|^\s*(get\s+"|global|manifest)|\bresultis\b/i,
    requires: has(/\b(let|manifest|global)\b/i),
  },
  {
    name: 'Forth',
    typical: /^:\s+\S+\s|\s;\s*$|\b(dup|swap|drop)\b/i,
    requires: has(/^:\s+\S+\s[^]*\b(dup|swap|drop|emit)\b/im),
  },
  { name: 'a program for the EDSAC', typical: /^\s*(\[.*\]\s*)?([A-Z]\d*#?[FDKZ@"(!&]){3,}/, mistakenFor: SIR.name },
  {
    name: "MASIR, the 905's macro assembly language",
    typical: SIR.typical,
    requires: has(/^\s*[*£](define|prog|nomem|change)\b/im),
    mistakenFor: SIR.name,
    isVariety: true,
  },
  {
    name: 'a data tape of numbers',
    typical: /^\s*(\d+\s*$|\d*\.\d|(1[6-9]|[2-9]\d|\d{3,})\s)/,
    requires: (text) => !/[a-z]/i.test(text),
    mistakenFor: SIR.name,
    isVariety: true,
  },
  {
    name: '68000 assembly language',
    typical: anyOf(
      statement('(?:move[amq]?|add[aiq]?|sub[aiq]?|cmp[aim]?|clr|tst|dc|ds|b\\w\\w)\\.[bwls]|moveq|dbra|dbf|pea|unlk'),
      /\(a[0-7]\)/,
    ),
  },
  {
    name: '6502 assembly language',
    typical: anyOf(
      statement('[tp][axy][axys]|ph[ap]|pl[ap]|[id][ne][xy]|cp[xy]|cl[cd]|se[cd]|adc|sbc|\\.byte|\\.word'),
      /\),y\b/,
    ),
    requires: has(/\s(tax|tay|txa|tya|pha|pla|iny|dey|cpy)\b/i),
  },
  {
    name: '6800 or 68HC11 assembly language',
    typical: statement('ldaa|ldab|staa|stab|oraa|psh[ab]|pul[ab]|tab|tba|inx|dex|cpx|tsx'),
    requires: (text) => !/\s(lea[xyus]|pshs)\s/i.test(text),
  },
  {
    name: 'Z80 or 8080 assembly language',
    typical: anyOf(
      statement('djnz|jr|jp|ldir|mvi|lxi|lhld|shld|dad|defb|defw|xchg'),
      /\s(ld|push|pop|inc|dec)\s+\(?(hl|de|bc|af|ix|iy|[a-e],)/,
    ),
  },
  {
    name: 'x86 assembly language',
    typical: anyOf(
      /\s(mov|push|pop|add|xor|cmp|lea)[bwlq]?\s.*\b([er]?([a-d]x|[sd]i|[sb]p)|[a-d][lh])\b/,
      /\sint\s+(21h|0x80)/,
    ),
  },
  {
    name: 'ARM, MIPS or RISC-V assembly language',
    typical: /\s(ldr|str|mov|add[iu]*|sub|li|lw|sw|la)\s+(\$\w+|[rxwat]\d+|sp),/i,
    mistakenFor: ASSEMBLY.name,
  },
  {
    name: 'C++',
    typical: /\bstd::|\bcout\s*<<|^\s*(class\s+\w+|public:|private:|template\s*<|using namespace)|<iostream>/,
    mistakenFor: C.name,
    isVariety: true,
  },
  {
    name: 'C',
    typical: /^\s*#\s*(include|define)\b|[{}]\s*$|\)\s*;\s*$/,
    requires: has(/\)\s*\{|^\{/m),
    mistakenFor: ASSEMBLY.name,
    extension: '.c',
  },
  {
    name: "6809 assembly language in sections, for LWTOOLS' linker",
    typical: INSTRUCTION_6809,
    requires: (text) => /^\S*[ \t]+section[ \t]+\w/im.test(text) && !/^\S*[ \t]+(psect|mod)\s/im.test(text),
    mistakenFor: ASSEMBLY.name,
    isVariety: true,
    advice: 'Ferrite links psects, and assembles whole mod/emod modules',
  },
  {
    name: '6809 assembly language for a fixed address, as under FLEX or Disk BASIC',
    typical: INSTRUCTION_6809,
    requires: (text) =>
      /^\S*[ \t]+org[ \t]+(?!\$?0+\b)/im.test(text) &&
      /\s(lea[xyus]|pshs|ld[bdu]|st[bdu]|tfr|fc[bc])\s/i.test(text) &&
      !isForOs9(text),
    mistakenFor: ASSEMBLY.name,
    isVariety: true,
    advice: 'A program here is an OS-9 module; "ferrite asm" with --decb or --raw assembles other sources',
  },
];

const FOREIGN_EXTENSIONS: Record<string, readonly string[]> = {
  Pascal: ['.pas', '.pp'],
  FORTRAN: ['.f', '.for', '.f77', '.f90'],
  'C++': ['.cpp', '.cc', '.cxx'],
  ALGOL: ['.alg', '.a60', '.a68'],
  Forth: ['.fth', '.4th'],
  Ada: ['.ada', '.adb'],
  COBOL: ['.cob', '.cbl'],
};

/** Names the foreign language that a file's extension promises, if there is one. */
export function languageOfExtension(file: string): string | undefined {
  return Object.entries(FOREIGN_EXTENSIONS).find(([, extensions]) => extensions.includes(extensionOf(file)))?.[0];
}

const startsWith = (bytes: Uint8Array, signature: string): boolean =>
  latin1Text(bytes.subarray(0, signature.length)) === signature;

/** A Disk BASIC binary is blocks that each start with a zero, and then $FF, two zeros and the starting address. */
const DECB_TRAILER_BYTES = 5;
/** A saved BASIC program starts with $FF and the length of the rest. */
const BASIC_HEADER_BYTES = 3;

export const BINARY_KINDS: readonly { name: string; matches: (bytes: Uint8Array) => boolean }[] = [
  { name: 'a module for OS-9/68000', matches: (bytes) => startsWith(bytes, '\x4a\xfc\x00\x01') },
  { name: 'an object file for OS-9/68000', matches: (bytes) => startsWith(bytes, '\xde\xad\xfa\xce') },
  { name: "an object file for LWTOOLS' linker", matches: (bytes) => startsWith(bytes, 'LWOBJ16') },
  { name: 'a program or an object file for Unix', matches: (bytes) => startsWith(bytes, '\x7fELF') },
  { name: 'a library for Unix', matches: (bytes) => startsWith(bytes, '!<arch>\n') },
  {
    name: 'a machine-code program for Disk BASIC',
    matches: (bytes) => bytes[0] === 0 && startsWith(bytes.subarray(-DECB_TRAILER_BYTES), '\xff\0\0'),
  },
  {
    name: 'a saved Disk BASIC program',
    matches: (bytes) => bytes[0] === 0xff && ((bytes[1] << 8) | bytes[2]) === bytes.length - BASIC_HEADER_BYTES,
  },
];
