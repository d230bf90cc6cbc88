import { expect, test } from 'vitest';
import type { RequestName } from '@core/formats/os9/requests';
import { deviceOf } from '@test/guest';
import { BUFFER, System, type Caller } from '@test/system-calls';

function traced() {
  const system = new System();
  const lines: string[] = [];
  system.first.cpu.pc += 3;
  deviceOf(system.machine, 'trace').listen((line) => lines.push(line));
  return { system, lines };
}

const SESSION: [RequestName, Parameters<Caller['call']>[1], string][] = [
  ['F$Load', { a: 0x11, x: 'child' }, '"child" type=$11 -> header=$FC00 entry=$FC0D'],
  ['F$Link', { a: 0, x: 'child' }, '"child" type=$00 -> header=$FC00 entry=$FC0D'],
  ['F$Link', { a: 0, x: '*' }, '"" type=$00 -> error 235 (bad name)'],
  ['F$NMLink', { a: 0, x: 'child' }, '"child" type=$00 -> storage=8192'],
  ['F$NMLoad', { a: 0, x: 'child' }, '"child" type=$00 -> storage=8192'],
  ['F$UnLink', { u: 0xfc00 }, 'header=$FC00'],
  ['F$UnLoad', { a: 0, x: 'child' }, '"child"'],
  ['F$Fork', { a: 0, b: 2, x: 'child', u: 'a\rb', y: 3 }, '"child" "a\\rb" pages=2 -> child=3'],
  ['F$Mem', { d: 8193 }, 'size=8193 -> size=8448'],
  ['F$Send', { a: 3, b: 1 }, 'process=3 signal=1'],
  ['F$Icpt', { x: 0x12 }, 'handler=$0012'],
  ['F$SPrior', { a: 3, b: 9 }, 'process=3 priority=9'],
  ['F$SUser', { y: 0 }, 'user=0'],
  ['F$ID', {}, '-> process=2 user=0'],
  ['F$PErr', { b: 5 }, 'error=5'],
  ['F$PrsNam', { x: 'abc' }, '"abc" -> length=3'],
  ['F$CmpNam', { b: 1, x: 'a', y: 'b' }, '-> carry set'],
  ['F$SchBit', { d: 0, x: 0, u: 0 }, '-> carry set'],
  ['F$CRC', { y: 4 }, 'count=4'],
  ['F$GPrDsc', { a: 3, x: BUFFER }, 'process=3'],
  ['I$Attach', { x: 'd0' }, '"d0"'],
  ['I$Create', { a: 3, b: 0x0b, x: 'new' }, '"new" mode=wr attributes=rwr -> path=3'],
  ['I$Dup', { a: 3 }, 'path=3 -> path=4'],
  ['I$WritLn', { a: 3, x: 'a\x7f\xff\rb', y: 9 }, 'path=3 "a\\x7F\\xFF\\r" -> count=4'],
  ['I$Write', { a: 3, x: '\rb', y: 2 }, 'path=3 count=2 "\\rb"'],
  ['I$Write', { a: 3, x: 'x'.repeat(50), y: 40 }, `path=3 count=40 "${'x'.repeat(40)}"`],
  ['I$Write', { a: 3, x: 'x'.repeat(50), y: 41 }, `path=3 count=41 "${'x'.repeat(40)}"...`],
  ['I$Seek', { a: 3, x: 0, u: 2 }, 'path=3 position=2'],
  ['I$ReadLn', { a: 3, x: BUFFER, y: 9 }, 'path=3 count=9 -> count=2 "\\xFF\\r"'],
  ['I$Read', { a: 3, x: BUFFER, y: 2 }, 'path=3 count=2 -> count=2 "\\rb"'],
  ['I$GetStt', { a: 3, b: 2 }, 'path=3 SS.Size'],
  ['I$SetStt', { a: 3, b: 0x8f }, 'path=3 SS.$8F -> error 208 (unknown service request)'],
  ['I$Close', { a: 3 }, 'path=3'],
  ['I$Open', { a: 0, x: '/d0/data' }, '"/d0/data" mode=0 -> path=3'],
  ['I$MakDir', { b: 3, x: 'SUB' }, '"SUB" attributes=wr'],
  ['I$Delete', { x: 'lines' }, '"lines"'],
  ['I$DeletX', { a: 4, x: 'text' }, '"text" mode=e'],
  ['I$ChgDir', { a: 1, x: 'SUB' }, '"SUB" mode=r'],
  ['F$Exit', { b: 7 }, 'status=7'],
];

test('each call is one line, with its process, place, arguments and results', () => {
  const { system, lines } = traced();
  for (const [request, given] of SESSION) system.first.call(request, given);
  expect(lines).toEqual(SESSION.map(([request, , rest]) => `2 first+$000D ${request} ${rest}`));
});

test('a call that waits is shown once, when it ends, as it was when it began', () => {
  const { system, lines } = traced();
  const { first } = system;
  const child = first.fork();
  first.call('F$Sleep', { x: 1 });
  first.retry();
  first.call('F$Wait');
  child.read(0, 1);
  first.retry();
  child.process.signal = 130;
  child.retry();
  child.call('F$Chain', { d: 0, x: 'absent', y: 0 });
  first.retry();
  first.call(0x7f);
  deviceOf(system.machine, 'trace').listen(undefined);
  first.call('F$ID');
  expect(lines.slice(1)).toEqual([
    '2 first+$000D F$Sleep ticks=1 -> left=0',
    '3 child+$000A I$Read path=0 count=1 -> error 130 (a signal)',
    '3 child+$000A F$Chain "absent" "" pages=0',
    '2 first+$000D F$Wait -> child=3 status=216',
  ]);
});
