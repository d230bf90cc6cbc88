// The Becker port and the serial port, worked by boot tracks of our own.
import { describe, expect, test } from 'vitest';
import { NO_PROBES } from '@core/common/processor';
import { CocoMachine } from '@core/machines/coco/coco-machine';
import { boot, bootDisk, cocoSetup } from '../../support/coco';
import { blankImage, open } from '../../support/disks';
import { request, sumOf } from '../../support/drivewire-client';
import { noise } from '../../support/files';

const ANSWERS = 0x5000;
const TIME = [86, 5, 1, 13, 45, 0];

/** Each driver has `put`, which sends B, and `get`, which receives it. */
const BECKER = `
put stb $FF42
 rts
get ldb $FF41
 bitb #2
 beq get
 ldb $FF42
 rts`;

const delay = (cycles: number) => (cycles % 2 ? ' brn *\n' : '') + ' nop\n'.repeat((cycles >> 1) - (cycles % 2));

/** The three instructions of each bit take nine cycles, and a delay makes up the rest. */
function serial(bitCycles: number) {
  const rest = (bit: number) => delay(Math.round((bit + 1) * bitCycles) - Math.round(bit * bitCycles) - 9);
  const bits = (count: number, code: string) => Array.from({ length: count }, (_, bit) => code + rest(bit)).join('');
  return `
put lda #4
 mul
 ora #4
${bits(10, ' stb $FF20\n lsra\n rorb\n')} rts
get lda $FF22
 lsra
 bcs get
${delay(Math.round(1.25 * bitCycles) - 10)}${bits(8, ' lda $FF22\n lsra\n rorb\n')} rts`;
}

/** A program that sends each list of bytes, and stores so many bytes of answer after it. */
function client(driver: string, exchanges: [bytes: number[], answerLength: number][], setUp = '') {
  const steps = exchanges.map(
    ([bytes, length], index) =>
      ` ldx #data${index}\n ldy #${bytes.length}\n jsr send\n${length ? ` ldy #${length}\n jsr receive\n` : ''}`,
  );
  const data = exchanges.map(([bytes], index) => `data${index}${bytes.map((byte) => ` fcb ${byte}\n`).join('')}`);
  return ` orcc #$50\n${setUp}\n ldu #${ANSWERS}\n${steps.join('')} jmp done
send ldb ,x+
 jsr put
 leay -1,y
 bne send
 rts
receive jsr get
 stb ,u+
 leay -1,y
 bne receive
 rts
${driver}
${data.join('')}done`;
}

const PORTS = [
  ['the Becker port', BECKER, 'coco3', ''],
  ['38,400 baud', serial(894_886 / 38_400), 'coco2', ''],
  ['57,600 baud', serial(894_886 / 57_600), 'coco2', ''],
  ['115,200 baud', serial(1_789_772 / 115_200), 'coco3', ' sta $FFD9'],
] as const;

describe.each(PORTS)('%s', (_name, driver, machine, setUp) => {
  const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const exchanges: [number[], number][] = [
    [[0x23], 6],
    [request.write(1, 99, everyByte), 1],
    [request.readEx(1, 99), 256],
    [sumOf(everyByte), 1],
  ];
  const expected = [...TIME, 0, ...everyByte, 0];

  test('gets the time, and writes and reads a sector', () => {
    const second = open(blankImage());
    const coco = boot(client(driver, exchanges, setUp), { machine }, [second]);
    coco.runFrames(30);
    expect(coco.peek(ANSWERS, expected.length)).toEqual(expected);
    coco.machine.shutDown();
    expect([...open(second.store.bytes).volume.sectors.sector(99)]).toEqual([...everyByte]);
  });

  test('goes back into the middle of a byte', () => {
    const coco = boot(client(driver, exchanges, setUp), { machine }, [open(blankImage())]);
    for (const position of [1501, 4003]) {
      coco.machine.runTo(position, NO_PROBES);
      const snapshot = coco.machine.snapshot();
      coco.runFrames(30);
      snapshot.restore();
    }
    coco.runFrames(30);
    expect(coco.peek(ANSWERS, expected.length)).toEqual(expected);
  });
});

test('a channel and the printer are terminals of the machine', () => {
  const hello = [...request.open(1), ...request.say(1, 'hi\r'), ...request.print('page\r')];
  const printKey =
    'poll ldb #$43\n jsr put\n jsr get\n tfr b,a\n jsr get\n tsta\n beq poll\n lda #$50\n sta $FF42\n jsr put';
  const source = `${client(BECKER, [[hello, 0]])}\n${printKey}`;
  const setup = cocoSetup([bootDisk(source)]);
  const shown: Record<string, string> = { n1: '', printer: '' };
  setup.port.write = (id, bytes) => (shown[id] += Buffer.from(bytes).toString());
  const machine = new CocoMachine(setup);
  machine.run(20_000);
  machine.input({ device: 'n1', kind: 'bytes', bytes: Uint8Array.of(0x21) });
  machine.run(20_000);
  expect(shown).toEqual({ n1: 'hi\r\n!', printer: 'page\r\n!' });
  const terminals = machine.devices().filter(({ kind }) => kind === 'terminal');
  expect(terminals.map(({ title }) => title)).toEqual(['/n1', 'Printer']);
});

test('sound on $FF20 and the probe for a CoCoSDC are no requests', () => {
  const sound = [...noise(60)].map((level) => ` lda #${level}\n sta $FF20\n mul\n mul\n mul\n mul\n`).join('');
  const afterSound = boot(client(serial(894_886 / 57_600), [[[0x23], 6]], `${sound} lda #2\n sta $FF20`));
  const afterProbe = boot(client(BECKER, [[[0x23], 6]], ' lda #$64\n sta $FF42\n lda $FF43\n clr $FF42\n lda $FF43'));
  for (const coco of [afterSound, afterProbe]) {
    coco.runFrames(5);
    expect(coco.peek(ANSWERS, 6)).toEqual(TIME);
  }
});

test('the serial server gives up half a request after a silence', () => {
  const pause = ' ldb #$57\n jsr put\n ldx #0\nslow leax -1,x\n bne slow';
  const coco = boot(client(serial(894_886 / 57_600), [[[0x23], 6]], pause));
  coco.runFrames(45);
  expect(coco.peek(ANSWERS, 6)).toEqual(TIME);
});
