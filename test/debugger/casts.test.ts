// Casts, sizeof and C's conversions in the debugger's expressions. Expected values are what compiled programs print.
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { runC } from '../support/compiling';
import { Session } from '../support/debugging';

const DECLARATIONS = `
typedef unsigned char Byte;
typedef long Row[3];
typedef struct point { int x; unsigned flag : 3; int tilt : 5; char tag[3]; struct point *next; } Point, *Link;
union both { long whole; char part[4]; };
enum colour { RED, GREEN = 5, BLUE };
char c = -100; Byte b = 200; int i = -12345; unsigned u = 54321;
long l = -1234567890; unsigned long ul = 3456789012;
float f = 2.75; double d = -1000.125;
Row rows[2] = { { 1, -2, 300000 }, { 4, 5, -600000 } };
Point points[2]; Link p; union both two; char text[6] = "Ferr";
`;
const SET_UP = `points[0].x = 258; points[0].flag = 6; points[0].tilt = -9; points[0].next = points + 1;
points[1].x = -7; points[1].tag[1] = 'q'; p = points; two.whole = 0x12F45678;`;

const INTEGER_TYPES = ['char', 'unsigned char', 'Byte', 'short', 'int', 'unsigned', 'long', 'unsigned long'];
const OTHER_TYPES = [
  ...['float', 'double', 'long float', 'Row', 'Row[2]', 'Row *', 'Point', 'Link', 'Link[5]', 'struct point'],
  ...['union both', 'enum colour', 'char *[3]', 'char (*)[3]', 'int (*)()', 'long[2][3]', 'char[BLUE + 1]', 'void *'],
];
const OBJECTS = ['rows', 'rows[1]', '*rows', 'points', '*p', 'p->tag', 'two', 'text', '&two', 'text + 1', 'f', 'f * f'];
const VALUES = [
  ...['c', 'b', 'i', 'u', 'l', 'ul', 'BLUE', 'p->flag', 'p->tilt', 'p->next->x', 'two.part[1]', 'rows[1][2]'],
  ...['*(char *)&l', '((Byte *)&i)[1]', '*(int *)text', '*(long *)p', '((Link)&two)->x', '(*(Row *)rows[1])[1]'],
  ...['((union both *)&ul)->part[0]', '((Point *)(char *)p + 1)->tag[1]', '((char *)(p + 1) - (char *)p)'],
  ...['((long *)(rows + 2) - (long *)rows)', '((char (*)[3])text)[1][0]', '(int)f', '(long)d', '(int)(d / 8 + f)'],
  ...['0', '1', '7', '255', '32767', '32768', '65535', '70000', '0x8000', '0xFFFF', '0177777', '0x12345', "'A'"],
  ...['3L', '40000u', '0xFFFFFFFF', '(long)((float)l / 4096)'],
];
const OPERATORS = ['+', '-', '*', '&', '|', '^', '<', '<=', '>', '>=', '==', '!=', '&&', '||'];

const { expression } = fc.letrec<{ expression: string }>((tie) => {
  const inner = tie('expression');
  const spelt = (...parts: (string[] | fc.Arbitrary<unknown>)[]) =>
    fc
      .tuple(...parts.map((part) => (Array.isArray(part) ? fc.constantFrom(...part) : part)))
      .map((all) => all.join(''));
  return {
    expression: fc.oneof(
      { maxDepth: 3, depthSize: 'large' },
      fc.constantFrom(...VALUES),
      spelt(['('], INTEGER_TYPES, [')'], ['', '-', '~', '!', '+'], inner),
      spelt(
        ['('],
        inner,
        OPERATORS.map((operator) => ` ${operator} `),
        inner,
        [')'],
      ),
      spelt(['('], inner, [' / ', ' % '], ['((int)', '((long)', '((Byte)', '((unsigned)'], inner, [' | 1))']),
      spelt(['('], inner, [' << ', ' >> '], fc.nat(15), [')']),
      spelt(['('], inner, [' ? '], inner, [' : '], inner, [')']),
      spelt(['sizeof('], fc.oneof(inner, fc.constantFrom(...INTEGER_TYPES, ...OTHER_TYPES, ...OBJECTS)), [')']),
    ),
  };
});

/** The value as a long, the size and the signedness pin down an expression's type as well as its value. */
const probesOf = (text: string) => [`(long)(${text})`, `(long)sizeof(${text})`, `(long)((${text}) * 0 - 1 < 0)`];

function expectAsCompiled(texts: string[]) {
  const probes = texts.flatMap(probesOf);
  const prints = probes.map((probe) => `printf("%ld\\n", ${probe});`).join('\n');
  const source = `${DECLARATIONS}\nmain() { ${SET_UP}\n${prints}\nexit(0);\n}`;
  const session = new Session('t.c', source, { at: [['exit(0)']] });
  const printed = runC(source).output.trim().split(/\s+/);
  const paired = (values: string[]) => probes.map((probe, index) => `${probe} = ${values[index]}`);
  expect(paired(probes.map((probe) => session.value(probe)))).toEqual(paired(printed));
}

test('every leaf, type and object has the value and the size that the compiled program prints', () => {
  expectAsCompiled([...VALUES, ...[...INTEGER_TYPES, ...OTHER_TYPES, ...OBJECTS].map((text) => `sizeof(${text})`)]);
}, 120_000);

test('any expression has the value and the type that the compiled program prints', () => {
  const runs = Number(process.env.FERRITE_C_PROGRAMS ?? 3);
  const expressions = fc.array(expression, { minLength: 30, maxLength: 30 });
  // An expression has at most 200 parts, and a probe adds some.
  const isShort = (text: string) => text.match(/\w+|\S/g)!.length < 180;
  fc.assert(
    fc.property(expressions, (texts) => expectAsCompiled(texts.filter(isShort))),
    { numRuns: runs, endOnFailure: true },
  );
}, 600_000);

describe('in C', () => {
  const source = `${DECLARATIONS}
inner() {
    typedef char Point;
    struct point { long only; };
    int Row = 40;
    return Row; /* inner */
}
main() { ${SET_UP}
    inner();
    for (i = 0; i < 300; i++)
        u = i; /* loop */
}`;
  let inMain: Session;
  let inInner: Session;
  beforeAll(() => {
    inMain = new Session('t.c', source, { at: [['    inner();']] });
    inInner = new Session('t.c', source, { at: [['/* inner */']] });
  });

  test.for([
    ['(Byte) -1', '255'],
    ['(i) -1', '-12346'],
    ['(Byte) *text', "70 'F'"],
    ['(char *) &text + 1', expect.stringMatching(/^\$\w{4} "err"$/)],
    ['(Byte[4]) two', '"\\x12ôVx"'],
    ['(int[2]) l', '{-18839, -722}'],
    ['(long[2]) rows[1]', '{4, 5}'],
    ['(Row) &rows[0][1]', '{-2, 300000, 4}'],
    ['((Point) p->next).x', '-7'],
    ['(float) 0.1 < 0.1', '1'],
    ['i * 1000', '-24232'],
    ['30000 + 30000', '$EA60 (60000)'],
    ['sizeof(i / 0) + sizeof *p->next->next->next', '11'],
    ['(struct nowhere *) p', 'there is no type struct nowhere'],
    ['(Nothing) i', 'there is no type Nothing'],
    ['(long char) i', 'there is no type long char'],
    ['(unsigned float) i', 'there is no type unsigned float'],
    ['sizeof(void)', 'the size of void is not known'],
    ['(char[]) p', 'the array needs a length, as in char[8]'],
    ['(char[-1]) p', 'an array cannot have -1 elements'],
    ['(char *) 1.5', 'a real number is no address'],
    ['(float) 1e300', 'the number is too large'],
    ['(int)', 'the expression ends too soon'],
  ])('%s', ([text, value]) => {
    expect(inMain.value(text)).toEqual(value);
  });

  test('a type is spelt as the compiler spells it', () => {
    const types = ['char **', 'char *(*)[3]', 'int (*)()', 'Row *', 'Link[2]'];
    expect(types.map((type) => inMain.debugger.evaluate(`(${type}) p`, 0).type)).toEqual([
      'char **',
      'char *(*)[3]',
      'int (*)()',
      'long (*)[3]',
      'struct point *[2]',
    ]);
  });

  test("a block's own types and variables hide the file's, in that frame alone", () => {
    const sizes = (frame: number) =>
      ['Point', 'struct point', 'Row'].map((name) => inInner.value(`sizeof(${name})`, frame));
    expect([sizes(0), sizes(1)]).toEqual([
      ['1', '4', '2'],
      ['9', '9', '12'],
    ]);
    expect(inInner.value('(Row) - 1')).toBe('39');
  });

  test('every value also has a form in hexadecimal', () => {
    const texts = ['c', 'i', 'l', 'text[0]', 'rows[0]', '*p->next', 'f', '-300', 'text', '(Byte[2]) i'];
    expect(texts.map((text) => inMain.debugger.evaluate(text, 0).hex)).toEqual([
      '$9C',
      '$CFC7',
      '$B669FD2E',
      "$46 'F'",
      '{$00000001, $FFFFFFFE, $000493E0}',
      '{x: $FFF9, flag: $0, tilt: $00, tag: "", next: $0000}',
      '2.75',
      '-$12C',
      '"Ferr"',
      `{$CF, $C7}`,
    ]);
  });

  test('a cast serves in a condition, in Memory, in a watch and in a change', () => {
    const session = new Session('t.c', source, { at: [['/* loop */', '(char) i == -sizeof(Point)']] });
    expect(session.value('i')).toBe(String(256 - 9));
    expect(session.debugger.memory('(char *) &two + sizeof(int)', 0, 2).cells).toEqual([0x56, 0x78]);
    session.debugger.assign('*(Byte *) &l', 0, '(char) 0x101');
    expect(session.debugger.evaluate('l', 0).hex).toBe('$0169FD2E');
    session.debugger.setWatched('((char *) &u)[1]', 0, true);
    session.move('continue');
    expect([session.debugger.view().reason, session.value('u')]).toEqual(['Watched memory has been written', '247']);
  });
});
