// Which psects the linker takes, what it refuses, and the options of its commands.
import { describe, expect, test } from 'vitest';
import { lib } from '@core/toolchains/os9/commands/lib';
import { rlink } from '@core/toolchains/os9/commands/rlink';
import { writeRof } from '@core/formats/os9/rof';
import { link, type LinkRequest } from '@core/toolchains/os9/link/link';
import { made, mainline, messages, psect, rma } from '@test/assembling';
import { runTool } from '@test/in-process-tools';

const unit = (file: string, source: string) => ({ file, rof: made(rma(source), 'rof') });
const main = (body: string) => unit('main.r', mainline(body));
const part = (name: string, body: string, file = `${name}.r`) => unit(file, psect(body, name));
const linked = (objects: LinkRequest['objects'], more: Partial<LinkRequest> = {}) =>
  link({ name: 'p', objects, ...more });
const taken = (result: ReturnType<typeof link>) => made(result, 'result').layout.units.map(({ rof }) => rof.name);

function refusal(result: ReturnType<typeof link>) {
  expect(result.result).toBeUndefined();
  return messages(result);
}

describe('limits', () => {
  const directPage = (initialised: number, reserved: number) =>
    linked([main(` vsect dp\n rzb ${initialised}\n endsect`), part('b', ` vsect dp\n rmb ${reserved}\n endsect`)]);

  test('the direct page holds 256 bytes, initialised or not', () => {
    expect(made(directPage(56, 200), 'result').storage).toBe(256 + 256);
    expect(refusal(directPage(57, 200))).toBe(
      'main.r: error: direct page allocation is 257 bytes, and the page has 256',
    );
    expect(refusal(directPage(257, 0))).toContain('257 bytes');
    expect(refusal(directPage(0, 257))).toContain('257 bytes');
  });

  test('data, stack and extra memory may take 65,535 bytes', () => {
    const objects = [main(' vsect\n rmb 65000\n endsect')];
    expect(made(linked(objects, { extraMemory: 279 }), 'result').storage).toBe(65535);
    expect(refusal(linked(objects, { extraMemory: 280 }))).toContain('take 65,536 bytes');
  });

  test('a module may take 65,535 bytes', () => {
    // The header, a name twice, the edition, four counts and the CRC come to 28 bytes.
    expect(made(linked([main(' rzb 65507')]), 'result').module.length).toBe(65535);
    expect(refusal(linked([main(' rzb 65508')]))).toContain('the module takes 65,536 bytes');
  });

  test('a fault in the layout is reported without the faults that follow from it', () => {
    const result = linked([main(' vsect dp\n rmb 200\n endsect\n lda <v'), part('b', ' vsect dp\n rmb 99\nv: rmb 1')]);
    expect(result.diagnostics).toHaveLength(1);
    expect(linked([main(' bsr absent\n vsect dp\n rmb 300\n endsect')]).diagnostics).toHaveLength(1);
  });

  test.each(['', 'two words', 'é', 'a\x7f'])('%j is no name for a module', (name) => {
    expect(refusal(linked([main(' rts')], { name }))).toContain("cannot be a module's name");
  });
});

describe('libraries', () => {
  const members = ['a', 'b', 'c'].map((name) => part(name, `${name}1: rts\n${name}2: rts`, 'x.l'));

  test('give only the members that are wanted, in their own order and once each', () => {
    expect(taken(linked([main(' lbsr c1\n lbsr a2\n lbsr a1')], { libraries: [members, members] }))).toEqual([
      'main',
      'a',
      'c',
    ]);
  });

  test("give nothing for a name that is defined already, or is the linker's own", () => {
    const libraries = [[...members, part('e', 'end: rts')]];
    expect(taken(linked([main('a1: rts'), part('u', ' lbsr a1\n ldd #end')], { libraries }))).toEqual(['main', 'u']);
  });

  test('give the entry of a Basic09 subroutine', () => {
    const basic09 = { entry: 'b2', allowVariables: false };
    expect(taken(linked([part('u', ' rts')], { libraries: [members], basic09 }))).toEqual(['u', 'b']);
  });

  test('are to be named twice for a member that comes too early', () => {
    const library = [part('early', 'early: rts', 'x.l'), part('late', 'late: lbsr early', 'x.l')];
    expect(refusal(linked([main(' lbsr late')], { libraries: [library] }))).toContain('name that twice: -l=x.l -l=x.l');
    expect(taken(linked([main(' lbsr late')], { libraries: [library, library] }))).toEqual(['main', 'late', 'early']);
  });

  test('are to be put in order for a name in an earlier one', () => {
    const libraries = [members, [part('late', 'late: lbsr b1', 'y.l')]];
    expect(refusal(linked([main(' lbsr late')], { libraries }))).toContain('use the order -l=y.l -l=x.l');
  });
});

test('a common block satisfies a plain reference to its name', () => {
  const objects = [main(' vsect\n rmb 5\n endsect\n ldd #block+1'), part('b', 'block common 4')];
  expect([...made(linked(objects), 'result').patched[0].content.code]).toEqual([0xcc, 0, 6]);
});

const broken = (file: string) => ({ file, rof: { ...part('b', ' rts').rof, errors: 1 } });
const withGlobal = (kind: 'set' | 'comm') => ({
  file: 'b.r',
  rof: { ...part('b', ' rts').rof, globals: [{ name: 'n', kind, value: 1 }] },
});

test.each([
  [[main(' lbsr absent')], 'main.r: error: unresolved reference: absent, wanted by the psect main'],
  [
    [main(' lbsr Print'), part('b', 'other: rts\nprint: rts')],
    'main.r: error: unresolved reference: Print, wanted by the psect main; print is defined, and case matters',
  ],
  [
    [main(' os9 F$Exit')],
    "main.r: error: unresolved reference: F$Exit, wanted by the psect main; the system's names are in -l=sys.l, or in the source with use os9defs",
  ],
  [[main(' rts'), unit('b.r', mainline(' rts'))], 'b.r: error: mainline found in both main.r and b.r'],
  [[part('b', ' rts'), main(' rts')], "b.r: error: 'b.r' contains no mainline: name main.r first"],
  [
    [part('b', ' rts'), part('c', ' rts')],
    `b.r: error: 'b.r' contains no mainline: its psect needs a type, as in "psect name,$11,$81,1,200,start", or link root.r before it`,
  ],
  [[main(' rts'), broken('b.r')], "b.r: error: 'b.r' contains assembly errors"],
  [
    [main('n: rts'), part('b', 'n: rts'), part('c', 'n: rts')],
    'b.r: error: name clash: symbol already defined: n in main (main.r)\nc.r: error: name clash: symbol already defined: n in main (main.r)',
  ],
  [[main('etext: rts')], "main.r: error: name clash: symbol already defined: etext is the linker's own"],
  [
    [main(' rts'), withGlobal('set')],
    'b.r: error: the global name n is of the kind "set", which cannot be linked; define it with equ',
  ],
  [
    [main(' rts'), withGlobal('comm')],
    'b.r: error: the global name n is of the kind "comm", which cannot be linked; define it with equ',
  ],
])('refusal %#', (objects, message) => {
  expect(refusal(linked(objects))).toBe(message);
});

test('an error says which psect and name it is about', () => {
  const objects = [main(' lbsr absent')];
  expect(linked(objects).diagnostics[0].about).toEqual({ rof: objects[0].rof, name: 'absent' });
});

test.each([
  [main('enter: rts'), "'main.r' is a mainline, and a Basic09 subroutine can have none"],
  [part('b', 'other: rts'), 'the entry point enter is not a global name in the code'],
  [part('b', 'enter: equ 1'), 'the entry point enter is not a global name in the code'],
  [part('b', 'enter: rts\n vsect\n fcb 1\n endsect'), 'can have no initialised data'],
  [part('b', 'enter: rts\n vsect dp\n fcb 1\n endsect'), 'can have no initialised data'],
  [part('b', 'enter: rts\n vsect dp\n rmb 1\n endsect'), 'can have no direct page data'],
  [part('b', 'enter: rts\n vsect\n rmb 1\n endsect'), 'the static data takes 1 byte, which needs -t'],
])('Basic09 refusal %#', (object, message) => {
  expect(refusal(linked([object], { basic09: { entry: 'enter', allowVariables: false } }))).toContain(message);
});

describe('commands', () => {
  const folder = () => ({
    'main.r': writeRof(main(' rts').rof),
    'low.r': writeRof(part('low', 'low: rts').rof),
    'high.r': writeRof(part('high', 'high: lbsr low').rof),
  });

  test('rlink says that -t does nothing alone', () => {
    expect(runTool(rlink, ['main.r', '-o=p', '-t'], folder())).toMatchObject({
      status: 0,
      stderr: 'warning: -t does nothing without -b=\n',
    });
  });

  test('lib --sort also sorts a listing', () => {
    expect(runTool(lib, ['--sort', 'low.r', 'high.r'], folder()).stdout).toMatch(/\nhigh .*\nlow /);
  });
});
