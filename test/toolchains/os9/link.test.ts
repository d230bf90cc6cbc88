// The linker as a whole, and how the tools bear damaged object files and modules.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readModule, readModules } from '@core/formats/os9/module';
import { readRofs, writeRof } from '@core/formats/os9/rof';
import { link } from '@core/toolchains/os9/link/link';
import { disassemble } from '@core/toolchains/os9/tools/disassemble';
import { identify } from '@core/toolchains/os9/tools/ident';
import { inLinkOrder } from '@core/toolchains/os9/tools/library';
import { dumpRof } from '@core/toolchains/os9/tools/rdump';
import { made, mainline, messages, psect, rma } from '@test/assembling';
import { damaged, mayRefuse } from '@test/fuzzing';

const unit = (file: string, source: string) => ({ file, rof: made(rma(source), 'rof') });
const main = (body: string) => unit('main.r', mainline(body));
const first = unit('one.l', psect('first: lbsr second', 'one'));
const second = unit('two.l', psect('second: rts', 'two'));
const rich = main(' vsect\nhere: fdb start,here,second\n endsect\n lbsr second\n ldd here,y');

test('an unresolved name is reported with the file that wants it', () => {
  expect(messages(link({ name: 'p', objects: [main(' lbsr absent')] }))).toMatch(/main\.r: error: .*absent/);
});

test('a name that an earlier library holds is reported with the order to use', () => {
  const objects = [main(' lbsr first')];
  expect(messages(link({ name: 'p', objects, libraries: [[second], [first]] }))).toMatch(
    /one\.l.*two\.l|two\.l.*after.*one\.l/,
  );
  expect(link({ name: 'p', objects, libraries: [[first], [second]] }).diagnostics).toEqual([]);
});

test('a library is sorted so that one search finds everything', () => {
  expect(inLinkOrder([second, first])).toEqual([first, second]);
});

test.each([
  ['a short branch too far', [main(' bsr second\n rzb 200'), second], /range/],
  [
    'more than a page of direct variables',
    [main(' vsect dp\n rmb 200\n endsect'), unit('b.r', psect(' vsect dp\n rmb 200\n endsect'))],
    /direct.page/i,
  ],
  ['more than 64K of code', [main(' rzb 40000'), unit('b.r', psect(' rzb 40000'))], /65,?535|64K/],
  ['a name defined twice', [main('second: rts'), second], /second/],
  ['no mainline', [second], /mainline/],
])('%s is an error', (_, objects, message) => {
  const linked = link({ name: 'p', objects });
  expect(linked.result).toBeUndefined();
  expect(messages(linked)).toMatch(message);
});

test('a ROF reads back as it was written, and every shorter piece of it is refused', () => {
  const bytes = writeRof(rich.rof);
  expect(writeRof(readRofs(bytes, 'x.r')[0].rof)).toEqual(bytes);
  for (let length = 1; length < bytes.length - 2; length++)
    expect(() => readRofs(bytes.subarray(0, length), 'x.r')).toThrow(/x\.r/);
});

test('a damaged ROF is refused, or links to a sound module', () => {
  fc.assert(
    fc.property(damaged(writeRof(rich.rof)), (bytes) => {
      for (const { rof } of mayRefuse(() => readRofs(bytes, 'x.r')) ?? []) {
        dumpRof(rof, { globals: true, externals: true, locals: true });
        const { result } = link({ name: 'p', objects: [{ rof, file: 'x.r' }, second] });
        if (result) expect(readModule(result.module, 'p').crcIsGood).toBe(true);
      }
    }),
    { numRuns: 1000 },
  );
});

test('a damaged module is refused, or described with a bad CRC', () => {
  const good = made(link({ name: 'p', objects: [rich, second] }), 'result').module;
  fc.assert(
    fc.property(damaged(good), (bytes) => {
      fc.pre(Buffer.compare(bytes, good) !== 0);
      mayRefuse(() => disassemble(bytes, 'p'));
      for (const module of mayRefuse(() => readModules(bytes, 'p')) ?? [])
        expect(identify(module).join()).toMatch(/bad/i);
    }),
    { numRuns: 500 },
  );
});

test('a Basic09 subroutine has its own type and entry, and static data only by leave', () => {
  const linked = (data: string, allowVariables = false) =>
    link({
      name: 'p',
      objects: [unit('p.r', psect(`${data}\n nop\nenter: rts`))],
      basic09: { entry: 'enter', allowVariables },
    });
  const { module } = made(linked(''), 'result');
  const entry = (module[9] << 8) | module[10];
  expect([module[6], module[7], module[entry - 1], module[entry]]).toEqual([0x21, 0x81, 0x12, 0x39]);
  expect(messages(linked(' vsect\n rmb 2\n endsect'))).toMatch(/BASIC09 conflict.*-t/);
  expect(made(linked(' vsect\n rmb 2\n endsect', true), 'result').module[6]).toBe(0x21);
  for (const data of [' vsect\n fcb 1\n endsect', ' vsect dp\n rmb 1\n endsect'])
    expect(messages(linked(data, true))).toMatch(/BASIC09 conflict/);
});
