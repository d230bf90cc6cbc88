// Strings and arrays in assembly: what a label shows, and looking at memory through a register.
import { expect, test } from 'vitest';
import { expressionsAround } from '@core/debugger/hover';
import { Session } from '../support/debugging';

const listed = (session: Session) =>
  Object.fromEntries(session.debugger.variables(0).globals.map(({ name, text }) => [name, text]));

const DATA = `plain fcc "Hello"
 fcb 13
marked fcs "Name"
 fcb 7
days fcs "Mon"
 fcs "Tue"
bytes fcb 1,2,3
 fcb 200
words fdb 1000,2
one fdb 300
alone
 fcc "x"
 fcb 0,1`;
const CODE = `go leax plain,pcr
 leay words,pcr
 lda #$F0
 sta buffer+1,u
 nop stop
 os9 F$Exit`;
const VARIABLES = 'flag rmb 1\ncount rmb 2\n rmb 6\nbuffer rmb 80\n rmb 200';
const EXPECTED = {
  flag: '0',
  count: '0',
  buffer: '[80] {0, 240, 0, 0, 0, 0, 0, 0, …}',
  plain: '"Hello\\r"',
  marked: '"Name"',
  days: '"Mon" "Tue"',
  bytes: '[4] {1, 2, 3, 200}',
  words: '[2] {1000, 2}',
  one: '$12C (300)',
  alone: '"x\\0\\x01"',
};
const RMA = ` use os9defs\n psect t,$11,$81,0,100,go\n vsect\n${VARIABLES}\n endsect\n${DATA}\n${CODE}\n endsect`;
const ABSOLUTE = ` use os9defs\n mod eom,name,$11,$81,go,size\n org 0\n${VARIABLES}\nsize equ .
name fcn "t"\nquad fqb 70000\n${DATA}\n${CODE}\n emod\neom equ *`.replace(
  'name fcn "t"',
  'name fcs "t"\nended fcn "z"',
);

test.for([
  ['t.a', RMA, EXPECTED],
  ['t.asm', ABSOLUTE, { ...EXPECTED, name: '"t"', ended: '"z"', quad: '$11170 (70000)' }],
] as const)('on the 6809, a label shows what its directives make: %s', ([file, source, expected]) => {
  const session = new Session(file, source, { at: [['nop stop']] });
  expect(listed(session)).toEqual(expected);
  expect(session.debugger.partsOf('words', 0).map(({ expression, text }) => `${expression} ${text}`)).toEqual([
    'words[0] $3E8 (1000)',
    'words[1] 2',
  ]);

  const values = {
    'sizeof buffer + sizeof(words) + sizeof count': '86',
    'sizeof x + sizeof a + sizeof(long)': '7',
    'word(words + 2)': '2',
    'buffer + 1 - count': '9',
    'string(x)': '"Hello\\r"',
    'string(marked + 1)': '"ame"',
    '(char[4]) x': '"Hell"',
    '(int[2]) y': '{1000, 2}',
    '(byte[3]) (y - 4)': '[3] {1, 2, 3}',
    '*(long *) y': '65536002',
    '(char) a': '-16',
    'x == plain && $FFFF > x': '1',
  };
  expect(Object.fromEntries(Object.keys(values).map((text) => [text, session.value(text)]))).toEqual(values);
  expect(session.value('marked')).toMatch(/^\$\w{4} "Name"$/);
});

test('a string in a buffer ends at a return or at a marked character, and a watch covers the whole array', () => {
  const session = new Session('t.a', RMA);
  session.debugger.setWatched('buffer', 0, true);
  session.move('continue');
  expect(session.line).toBe('nop stop');
  session.debugger.assign('buffer[0]', 0, "'u'");
  session.debugger.assign('buffer[2]', 0, "'!'");
  expect(session.value('string(buffer)')).toBe('"up"');
  session.debugger.assign('buffer[1]', 0, '13');
  expect(session.value('string(buffer)')).toBe('"u\\r"');
});

test('on the Universal Machine, labels and segments show as strings and arrays', () => {
  const source = `.zero r0\n.temps r6, r7\nr1 := hello\nr2 := map segment (string "seg")\nm[r2][0] := 'b'\nhalt
.section data\nhello: .string "Hi\\n"\nlist:\n.data 5\n.data -1\n.data hello\none: .data 9\nroom: .space 100\n.space 7`;
  const session = new Session('t.ums', source, { at: [["m[r2][0] := 'b'"]] });
  expect(listed(session)).toEqual({
    hello: '"Hi\\n"',
    list: `[3] {5, -1, ${session.value('r1')}}`,
    one: '9',
    room: '[100] {0, 0, 0, 0, 0, 0, 0, 0, …}',
  });
  const texts = ['string(r1)', '(char[2]) r1', 'm[r2]', 'string(m[r2])', 'm[r0][one]', '(int) list[1]', 'm[77]'];
  expect(texts.map((text) => session.value(text))).toEqual([
    '"Hi\\n"',
    '"Hi"',
    '[4] {115, 101, 103, -1}',
    '"seg"',
    '9',
    '-1',
    'segment 77 is not mapped',
  ]);
  expect([session.value('sizeof room + sizeof(long)'), session.debugger.evaluate('list[1]', 0).hex]).toEqual([
    '101',
    '0xFFFFFFFF',
  ]);
  session.debugger.setWatched('m[r2][0]', 0, true);
  expect([session.move('continue'), session.value('string(m[r2])')]).toEqual(['halt', '"beg"']);
});

test('on the Elliott, groups of characters show as text, and constants and skips as arrays', () => {
  const source = '0 PTR\n8 ;+0\nTEXT £HEL\n£LO^\nTABLE +1\n-2\n>2\nPTR 0 TEXT\nONE +7\nROOM >3\nLAST -1\n%';
  const session = new Session('t.sir', source, { at: [['8 ;+0']] });
  expect(listed(session)).toEqual({
    TEXT: '"HELLO\\n"',
    TABLE: '[4] {1, -2, 0, 0}',
    ONE: '7',
    ROOM: '[3] {0, 0, 0}',
    LAST: '262143 (-1)',
  });
  expect(['string(b + 1)', '(int[2]) (b + 2)'].map((text) => session.value(text))).toEqual(['"LO\\n"', '{1, -2}']);
});

test.for([
  ['n = a[i + 1].b->|c| + 1;', ['a[i + 1].b->c']],
  ['if (((struct point *) p)->|y| > 0)', ['((struct point *) p)->y']],
  ['n = |sizeof|(struct point) * 2;', ['sizeof(struct point)']],
  ['n = |sizeof| *p->next + 1;', ['sizeof *p->next']],
  ['n = sizeof (|Row|);', ['Row', 'sizeof(Row)']],
  ['n = (|unsigned| char) (long) p->tag[2] + 1;', ['unsigned', '(unsigned char) (long) p->tag[2]']],
  ['if (|done|) x = 1;', ['done']],
  ['f(|a|, b)', ['a']],
] as const)('the hover in %s', ([marked, expected]) => {
  const from = marked.indexOf('|');
  expect(expressionsAround(marked.replaceAll('|', ''), from, marked.lastIndexOf('|') - 1)).toEqual(expected);
});
