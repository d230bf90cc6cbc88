// UMASM as the editor sees it: its colours, its definitions, and the reference text for its words and directives.
import { entriesFromTable, type Language } from '../../common/language';
import { ruleTokenizer } from '../../common/tokenizer';

const STATEMENT_TABLE = `
goto target [linking register]	Jumps. With linking, the register gets the address of the next statement.
linking register	Gets the address of the statement after the goto.
if (a relation b) statement	Does the statement if the relation holds: == != <s >s <=s >=s, the last four with sign.
push value on stack register	Lowers the register, and then stores the value where it points in segment 0.
pop [place off] stack register	Loads from where the register points in segment 0, and then raises it.
stack register	The register that points to the top item.
output value or "text"	Writes a byte, or each byte of the text. A value above 255 is a failure.
input()	The next byte of input, or -1 at its end.
map segment (count words)	A new segment of zeros. With (string "text") it holds the text.
segment	As in map segment (10 words).
unmap m[register]	Gives a segment back.
halt	Stops the machine.
using register, ...	More temporaries, for this statement alone.
nand	Not (a and b): the machine's only logical operation.
xor	Exclusive or.
mod	The remainder of a division without sign.`;

const DIRECTIVE_TABLE = `
.section name	What follows goes in that section. init comes first, and the program starts there.
.temps register, ...	The registers that statements may spoil, until the end of this file.
.zero register	Promises that the register holds 0, which makes the code shorter.
.data value	One word.
.space count	Words of zero.
.string "text"	A word for each character, and then -1.
.macro name(parameter, ...)	Begins a macro. Its labels are its own at each call.
.endm	Ends a macro.`;

const STATEMENT_ENTRIES = entriesFromTable(STATEMENT_TABLE, 'keyword');
const DIRECTIVE_ENTRIES = entriesFromTable(DIRECTIVE_TABLE, 'keyword');
const ENTRIES = [...STATEMENT_ENTRIES, ...DIRECTIVE_ENTRIES];

const KEYWORD =
  /^(if|m|goto|linking|map|segment|nand|xor|mod|string|unmap|input|output|in|program|using|off|halt|words|push|pop|on|stack)\b/;

export const UMASM_LANGUAGE: Language = {
  name: 'UMASM',
  // A finished program is shown as its disassembly.
  extensions: ['.ums', '.um', '.umz'],
  highlighting: ruleTokenizer([
    [/^(#|\/\/).*/, 'comment'],
    [/^("(\\.|[^"])*"?|'(\\.|[^'])+')/, 'string'],
    [/^\.\w+/, 'directive'],
    [/^\w+(?=\s*:(?!=))/, 'label'],
    [/^r\d+\b/, 'register'],
    [/^\d\w*/, 'number'],
    [KEYWORD, 'instruction'],
  ]),
  comments: { line: '#' },
  tabStops: [8],
  word: /\.?\b[A-Za-z_]\w*/g,
  // A definition is a label or a macro's name, with no comment or string before it on its line.
  definition: /(?<!(?:#|\/\/|").*)(?:\b(\w+)\s*:(?!=)|\.macro\s+(\w+))/g,
  reference: [
    { title: 'Statements and operators', entries: STATEMENT_ENTRIES },
    { title: 'Directives', entries: DIRECTIVE_ENTRIES },
  ],
  entriesAfter: () => ENTRIES,
};
