// The C library, tested through compiled programs that call it.
import { expect, test } from 'vitest';
import { builtInUnits, C_LIBRARY, C_START } from '@core/toolchains/os9/sdk/sdk';
import { backwardReferences } from '@core/toolchains/os9/tools/library';
import { cProgram, runC } from '@test/compiling';
import { diskWith, faultsOf, treeOf } from '@test/disks';
import { Guest } from '@test/guest';

const INCLUDES = 'stdio stdlib string ctype signal errno modes os9 time sgstat module direct'
  .split(' ')
  .map((name) => `#include <${name}.h>\n`)
  .join('');
const program = (body: string, before = '') =>
  `${INCLUDES}#define show(n) printf("%d ", n)\n${before}\nmain(argc, argv) char **argv; { char s[80]; FILE *f; int n, m; ${body} }`;

// Every function that chapters 3 and 4 of the manual describe.
const MANUAL =
  `abort abs access chain chdir chxdir chmod chown close crc creat defdrive dup exit _exit getpid getstat getuid
  intercept kill lseek mknod modload modlink munlink _os9 open os9fork pause prerr read readln sbrk ibrk setpr setime getime
  setuid setstat signal stacksize freemem _strass tsleep unlink wait write writeln atof atoi atol fclose fflush feof ferror
  clearerr fileno findstr findnstr fopen freopen fdopen fread fwrite fseek rewind ftell getc getchar getw gets fgets isalpha
  isupper islower isdigit isalnum isspace ispunct isprint iscntrl isascii l3tol ltol3 longjmp setjmp malloc free calloc mktemp
  printf fprintf sprintf pflinit pffinit putc putchar putw puts fputs qsort scanf fscanf sscanf setbuf sleep strcat strncat
  strcmp strncmp strcpy strhcpy strncpy strlen index rindex system toupper tolower ungetc`.split(/\s+/);

test('the library has every function of the manual, in an order that one search can follow', () => {
  const members = builtInUnits(C_LIBRARY).map(({ rof }) => rof);
  const exported = [...members, builtInUnits(C_START)[0].rof].flatMap(({ globals }) => globals.map(({ name }) => name));
  expect(MANUAL.filter((name) => !exported.includes(name.slice(0, 8)))).toEqual([]);
  const hasLaterDefault = (name: string) => exported.filter((other) => other === name).length > 1;
  expect(
    backwardReferences(members)
      .filter(({ name }) => !hasLaterDefault(name))
      .map(({ member, name }) => `${member.name}: ${name}`),
  ).toEqual([]);
});

// What the original exports besides, and what it has only as macros.
const UNLISTED = 'lock sync strhcpy pflong pffloat intercep stacksiz'.split(' ');
const MACROS = /^(is[a-z]+|getchar|putchar|feof|ferror|clearerr|fileno)$/;

test('a function that the original lacks has a member to itself, and nothing in the library calls it', () => {
  const members = builtInUnits(C_LIBRARY).map(({ rof }) => rof);
  const isAdded = (name: string) =>
    MACROS.test(name) || !(/^(_|cc)/.test(name) || MANUAL.includes(name) || UNLISTED.includes(name));
  const added = (symbols: { name: string }[]) => symbols.map(({ name }) => name).filter(isAdded);
  const all = members.flatMap(({ globals }) => added(globals));
  expect(all).toEqual(expect.arrayContaining(['memset', 'strtol', 'vsprintf', 'srand']));
  expect(members.flatMap(({ globals }) => (globals.length > 1 ? added(globals) : []))).toEqual([]);
  expect(members.flatMap(({ externals }) => added(externals)).filter((name) => all.includes(name))).toEqual([]);
});

test("a program's own functions and variables may have the added names", () => {
  const source = `long atol(); int strchr; memset(p, n, c) char *p; { while (n--) *p++ = c; }
    long strtol(s) { return atol(s); } vsprintf() {} srand() {}
    main() { char s[30]; int n; rand(); sscanf("7", "%d", &n); sprintf(s, "%.2f %ld %d", 22.25, strtol("70000"), n); puts(s); }`;
  expect(runC(source).output).toBe('22.25 70000 7\n');
});

test.each([
  [
    'printf("[%5d|%-5d|%05d|%u|%o|%x|%X|%c|%%]", -12, 34, -56, -1, 8, 255, 255, 65);',
    '[  -12|34   |-0056|65535|10|ff|FF|A|%]',
  ],
  [
    'printf("[%6s|%-6s|%.2s|%.0s|%*d|%.3d|%+d]", "ab", "ab", "abc", "all", -3, 1, 2, 3);',
    '[    ab|ab    |ab|all|1  |002|+3]',
  ],
  ['printf("%ld %lu %lx %8ld", -2147483647L - 1, -1L, 0xabcdefL, 70000);', '-2147483648 4294967295 abcdef    70000'],
  [
    'printf("%f %8.2f %.0f %E %g %g %g %g", 1.5, -9.999, 2.6, 12345.678, 100000.0, 1e6, 0.0001, 0.0);',
    '1.500000   -10.00 3 1.234568E+04 100000 1e+06 0.0001 0',
  ],
  ['show(sprintf(s, "%s%d", "a", 12)); puts(s);', '3 a12'],
  [
    'long l; float x; double y; char c; show(sscanf(" -12 ff 70000 2.5 1e2x,word rest", "%d%x%D%f%lf%c,%s", &n, &m, &l, &x, &y, &c, s)); printf("%d %d %ld %g %g %c %s", n, m, l, x, y, c, s);',
    '7 -12 255 70000 2.5 100 x word',
  ],
  [
    'show(sscanf("12345 ab]c", "%2d%*d %[]a-b]", &n, s)); show(n); puts(s); show(sscanf("", "%d", &n)); show(sscanf("x", "%d", &n));',
    '2 12 ab]\n-1 0',
  ],
  [
    'int o, d; long l; show(sscanf("0x1F -010 19 0 70000", "%i%i%i%*i%li", &n, &o, &d, &l)); printf("%d %d %d %ld", n, o, d, l);',
    '4 31 -8 19 70000',
  ],
  [
    'int a, b, c; show(sscanf(" 12 ab,", "%n%d%n ab,%n", &a, &n, &b, &c)); show(a); show(b); show(c); sscanf("5", "%d%n", &n, &a); show(a);',
    '1 0 3 7 1',
  ],
  ['show(write(1, "a", -1)); show(writeln(1, "a", -1)); show(read(0, s, -1)); show(readln(0, s, -1));', '-1 -1 -1 -1'],
  ['show(atoi(" \\t-42x")); printf("%ld %ld", atol("123456"), strtol("0x1f", 0, 0));', '-42 123456 31'],
  [
    'strcat(strcpy(s, "ab"), "cd"); strncat(s, "efg", 2); puts(s); show(strlen(s)); show(strcmp(s, "abd") < 0); show(strncmp(s, "abd", 2));',
    'abcdef\n6 1 0',
  ],
  [
    'strncpy(memset(s, 1, 9), "ab", 4); show(s[3]); show(s[4]); puts(index("a.b.c", 46)); puts(rindex("a.b.c", 46)); puts(strhcpy(s, "x\\371z"));',
    '0 1 .b.c\n.c\nxy',
  ],
  [
    'show(findstr(1, "abcabc", "bc")); show(findstr(3, "abcabc", "bc")); show(findstr(1, "abc", "x")); puts(strstr("abc", "bc"));',
    '2 5 0 bc',
  ],
  ['strcpy(s, ",a,,b"); puts(strtok(s, ",")); puts(strtok(0, ",")); show(strtok(0, ","));', 'a\nb\n0'],
  ['memcpy(s, "abcde", 6); memmove(s + 1, s, 3); puts(s); show(memcmp(s, "aab", 3));', 'aabce\n0'],
  [
    'for (n = m = 0; n < 128; n++) m += !!isalnum(n) + !!isspace(n) * 100; show(m); show(isalpha(EOF)); show(toupper(97)); show(tolower(49));',
    '562 0 65 49',
  ],
  ['long l[2]; l3tol(l, "\\1\\2\\3\\4\\5\\6", 2); ltol3(s, l, 2); printf("%lx %d", l[1], s[3]);', '40506 4'],
  [
    'char *p = malloc(20000), *q = calloc(100, 200); free(p); free(q); show(malloc(40000U) != 0); show(malloc(40000U)); show(calloc(300, 300));',
    '1 0 0',
  ],
  ['char *p = strdup("kept"); puts(realloc(p, 900)); show(ibrk(30000)); show(*sbrk(10));', 'kept\n-1 0'],
  ['puts(mktemp(strcpy(s, "t.XXXXX"))); puts(defdrive());', /^t\.\d\n\/dd$/i],
  ['struct sgtbuf t; sleep(61); getime(&t); show(t.t_year); show(t.t_minute);', '86 46'],
  [
    'memset(s, 255, 3); mod_exec *h = modlink("Init", 0, 0); crc(h, h->m_size, s); printf("%x", *(int *)(s + 1)); munlink(h);',
    'fe3',
  ],
  [
    'struct registers r; show(_os9(F_ID, &r)); show(r.rg_a == getpid()); r.rg_a = 9; show(_os9(I_CLOSE, &r)); show(errno);',
    '0 1 -1 201',
  ],
  ['show(system("echo hi")); show(wait(0));', 'hi\n0 -1'],
])('%s', (body, printed) => {
  expect(runC(program(body)).output.trim()).toEqual(
    typeof printed === 'string' ? printed : expect.stringMatching(printed),
  );
});

test('qsort sorts, whatever is repeated', () => {
  const sorting = `int a[300]; for (m = 0; m < 300; m += 23) { long sum = 0; for (n = 0; n < m; n++) sum += a[n] = rand() % (m / 4 + 1);
    qsort(a, m, 2, order); for (n = 0; n < m; n++) { sum -= a[n]; if (n && a[n - 1] > a[n]) puts("order"); } if (sum) puts("lost"); } puts("sorted");`;
  expect(runC(program(sorting, 'order(a, b) int *a, *b; { return *a - *b; }')).output).toBe('sorted\n');
});

test('standard input is read by lines, characters and fields', () => {
  const body =
    'puts(gets(s)); fgets(s, 3, stdin); puts(s); ungetc(getchar(), stdin); show(scanf("%d %s", &n, s)); show(n); puts(s); getchar(); show(getchar()); show(!!feof(stdin));';
  expect(runC(program(body), { input: 'one\nab12\nend\n' }).output).toBe('one\nab\n2 12 end\n-1 1 ');
});

test('files are written, sought in, updated and flushed at the end', () => {
  const disk = diskWith({ old: 'a long old text' });
  const body = `f = fopen("old", "w+"); for (n = 0; n < 300; n++) putw(n, f); printf("%ld ", ftell(f)); fseek(f, 400L, 0); show(getw(f));
    putw(-5, f); fseek(f, -4L, 1); fread(s, 2, 2, f); show(((int *)s)[1]); show(fclose(f)); show(fopen("absent", "r")); show(errno);
    fputs("x", fopen("new", "a")); close(creat("gone", 3)); show(access("gone", 0)); chmod("gone", S_IWRITE); show(open("gone", 1)); unlink("gone");
    mknod("DIR", 0x3f); chdir("DIR"); freopen("out", "w", stderr); fprintf(stderr, "y");`;
  expect(runC(program(body), { disk }).output).toBe('600 200 -5 0 0 216 0 -1 ');
  expect([treeOf(disk), faultsOf(disk)]).toMatchObject([
    { '/old': expect.stringMatching(/^[^]{402}\xff\xfb[^]{196}$/), '/new': 'x', '/DIR/out': 'y' },
    [],
  ]);
});

test('a seek that fails leaves the position alone', () => {
  const body = `f = fopen("old", "r+"); getc(f); show(fseek(f, -100L, 1)); show(fseek(f, 0L, 7)); show((int)ftell(f)); putchar(getc(f));
    putc('C', f); fseek(f, -100L, 1); putc('D', f); rewind(f); puts(fgets(s, 9, f));`;
  expect(runC(program(body), { disk: diskWith({ old: 'abcdef' }) }).output).toBe('-1 -1 1 babCDef\n');
});

test('a signal is caught once, ignored, or caught again by a handler that asks', () => {
  const body = `signal(41, again); n = 0; m = 1 / n; m = 1 / n; signal(9, SIG_IGN); kill(getpid(), 9); signal(10, once); kill(getpid(), 10); kill(getpid(), 10);`;
  const once = 'once(s) { show(s); }';
  expect(runC(program(body, `again(s) { signal(s, again); show(s); } ${once}`))).toMatchObject({
    output: '41 41 10 ',
    status: 10,
  });
  expect(runC(program('intercept(once); kill(getpid(), 7); kill(getpid(), 8);', once)).output).toBe('7 8 ');
  expect(() => cProgram(program('intercept(0); signal(2, 0);'))).toThrow(/name clash.*_sigint/);
});

test('arguments are split at spaces and commas, and grouped by quotes', () => {
  const { output } = runC(program('while (*argv) printf("<%s>", *argv++); show(argc);'), {
    arguments: `a,b  "c d" 'e"f' g`,
  });
  expect(output).toBe('<t><a><b><c d><e"f><g>6 ');
});

test('the profiler counts calls', () => {
  expect(runC('leaf() {} main() { leaf(); leaf(); }', { profile: true }).error).toBe('     main() 1\n     leaf() 2\n');
  expect(runC('g() {} main() { g(); }', { profile: true }).error).toBe('     main() 1\n        g() 1\n');
});

test('formatting of longs and doubles is linked only where it is needed', () => {
  const size = (call: string) =>
    cProgram(`say(f, a, b, c, d) { printf(f, a, b, c, d); } main() { ${call}; }`).bytes.length;
  expect(size('say("%ld", 1L)') - size('say("%d", 1)')).toBeGreaterThan(300);
  expect(
    new Guest(cProgram('say(f, a, b, c, d) { printf(f, a, b, c, d); } main() { say("%.1f", 2.5); }')).finish().output,
  ).toBe('2.5');
});
