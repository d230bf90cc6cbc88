// The GPM's macro language as the editor sees it, with the reference text for the built-in macros. The colours assume
// the usual warning characters, as in `$NAME,argument;`. A call is also recognised after a colon, which LOWL's macros
// use.
import { entriesFromTable, type Language } from '../../../common/language';
import { ruleTokenizer } from '../../../common/tokenizer';
import { archiveLanguageOf } from '../archive-text';

const BUILT_IN_TABLE = `
DEF,name,text	Defines a macro. One that is defined in an argument lasts only as long as that call.
UPDATE,name,text	Gives a macro a new text, no longer than its first.
VAL,name	A macro's text, not evaluated.
BAR,operator,a,b	Arithmetic with + - * / or R, from -131072 to 131071.
COND,key,value,text,...,otherwise	Evaluates the text after the first value that equals the key.
LEG,number,less,equal,greater	Evaluates one of three texts by the number's sign.
NOTE,text	Prints the text on the monitor.
TRACE,name	Prints each call of the macro on the monitor.
UNTRACE,name	Stops that.`;

const BUILT_IN_ENTRIES = entriesFromTable(BUILT_IN_TABLE, 'function');

export const GPM_LANGUAGE: Language = {
  name: 'GPM',
  extensions: ['.gpm'],
  recognizes: (text, extension) => archiveLanguageOf(text, extension) === 'gpm',
  highlighting: ruleTokenizer([
    [/^\$[^$,;<>?!]*|^;/, 'instruction'],
    [/^\?\w/, 'register'],
    [/^[<>]/, 'string'],
    [/^,/, 'directive'],
    [/^!/, 'comment'],
  ]),
  word: /\w+/g,
  definition: /[$:]DEF,(\w+)[^,]*,/g,
  reference: [{ title: 'Built-in macros', entries: BUILT_IN_ENTRIES }],
  entriesAfter: (lineStart) => (/[$:]$/.test(lineStart) ? BUILT_IN_ENTRIES : []),
};
