// The gallery's RAM-disk driver, called by a boot track that plays the parts of the kernel and of RBF.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { checkVolume } from '@core/disks/rbf/check/check';
import { readModules } from '@core/formats/os9/module';
import { os9Toolchain } from '@core/toolchains/os9/toolchain';
import { made } from '@test/assembling';
import { boot } from '@test/coco';
import { ROOT } from '@test/command';
import { open } from '@test/disks';
import { memoryFiles, NOW } from '@test/files';

const [STORAGE, PATH, RESULTS, REQUESTS, BUFFERS] = [0x4000, 0x4400, 0x4500, 0x4600, 0x5000];
const ENTRIES = { Init: 0, Read: 3, Write: 6, GetStat: 9, SetStat: 12, Term: 15 };
const FIRST_BLOCK = 9;

function modulesFor(sectors: number) {
  const text = (name: string) => fs.readFileSync(`${ROOT}/examples/ramdisk/${name}`, 'utf8');
  const texts = {
    'ramdisk.asm': text('ramdisk.asm'),
    'rd.asm': text('rd.asm').replace(/^Sectors +equ +\d+/m, `Sectors equ ${sectors}`),
  };
  const request = { name: 'ramdisk', sources: Object.keys(texts), files: memoryFiles(texts), folder: '.', now: NOW };
  return readModules(made(os9Toolchain.build(request), 'program').bytes, 'ramdisk');
}

const call = (entry: keyof typeof ENTRIES) => ` lda #${ENTRIES[entry]}\n lbsr enter\n`;
const move = (entry: 'Read' | 'Write', lsn: number, buffer: number) =>
  ` ldx #${buffer}\n stx ${PATH + 8}\n ldb #${lsn >> 16}\n ldx #${lsn & 0xffff}\n ldy #${PATH}\n${call(entry)}`;
const status = (entry: 'GetStat' | 'SetStat', code: number) =>
  ` ldx #${PATH + 0x40}\n stx ${PATH + 6}\n ldb #${code}\n stb 2,x\n ldy #${PATH}\n${call(entry)}`;

/** Calls Init, and then runs the steps. Each call's error is noted, and each request with its D, X and U. */
function drive(level: 1 | 2, cpu: string, steps: string, { sectors = 40, hasMemory = true } = {}) {
  const [driver, descriptor] = modulesFor(sectors);
  const refuse = (code: number) => `ldb #${code}\n stb 2,s\n inc ,s`;
  const grant = (value: number, offset: number) => (hasMemory ? `ldd #${value}\n std ${offset},s` : refuse(237));
  const bytes = (module: Uint8Array) => Array.from(module, (byte) => ` fcb ${byte}`).join('\n');
  const { peek, runFrames, board } = boot(
    ` orcc #$50
 lds #$4F00
 ${level === 2 ? 'clr $FFA0' : ''}
 lda #$7E
 sta $0103
 ldx #request
 stx $0104
 ldy #descriptor
${call('Init')}${steps}
 lbra forever
enter ldu #driver+${driver.entry}
 leau a,u
 pshs u
 ldu #${STORAGE}
 jsr [,s]
 leas 2,s
 bcs note
 clrb
note ldx results
 stb ,x+
 stx results
 rts
request ldx 10,s
 lda ,x+
 stx 10,s
 ldx requests
 sta ,x+
 ldu 1,s
 stu ,x++
 ldu 4,s
 stu ,x++
 ldu 8,s
 stu ,x++
 stx requests
 ldb ,s
 andb #$FE
 stb ,s
 cmpa #$28
 bne other
 ${grant(0x9000, 8)}
 rti
other cmpa #$39
 bne back
 ${level === 2 ? grant(FIRST_BLOCK, 1) : refuse(208)}
back rti
results fdb ${RESULTS}
requests fdb ${REQUESTS}
driver\n${bytes(driver.bytes)}
descriptor\n${bytes(descriptor.bytes)}`,
    { machine: level === 1 ? 'coco2' : 'coco3', cpu },
  );
  board.bus.ram.fill(0xe5, ...(level === 1 ? [0x9000, 0xc000] : [FIRST_BLOCK * 0x2000, 0x30000]));
  runFrames(60);
  const word = (address: number) => peek(address, 2).reduce((high, low) => high * 256 + low);
  const request = (index: number) => {
    const address = REQUESTS + index * 7;
    return { code: peek(address)[0], d: word(address + 1), x: word(address + 3), u: word(address + 5) };
  };
  return { peek, request, ram: board.bus.ram, errors: (count: number) => peek(RESULTS, count) };
}

describe.each([
  [1, '6809'],
  [2, '6809'],
  [2, '6309'],
] as const)('on Level %i and a %s', (level, cpu) => {
  test('Init makes a sound and empty volume, and reading sector 0 fills the drive table', () => {
    const reads = Array.from({ length: 40 }, (_, lsn) => move('Read', lsn, BUFFERS + lsn * 256));
    const { peek, errors } = drive(level, cpu, reads.join(''));
    expect(errors(41)).toEqual(new Array(41).fill(0));
    const { volume } = open(Uint8Array.from(peek(BUFFERS, 40 * 256)));
    expect(checkVolume(volume).findings).toEqual([]);
    expect(peek(BUFFERS, 11)).toEqual([0, 0, 40, 40, 0, 5, 0, 1, 0, 0, 2]);
    expect(peek(BUFFERS + 256, 6)).toEqual([0xf0, 0, 0, 0, 0, 0xff]);
    expect(peek(STORAGE + 6)).toEqual([1]);
    expect(peek(STORAGE + 0x0f, 21)).toEqual(peek(BUFFERS, 21));
  });

  test('a sector is written to its own place, and is read back', () => {
    const { peek, ram } = drive(level, cpu, move('Write', 39, 0x2700) + move('Read', 39, BUFFERS));
    const place = (level === 1 ? 0x9000 : FIRST_BLOCK * 0x2000) + 39 * 256;
    expect([...ram.subarray(place - 1, place + 257)]).toEqual([0xe5, ...peek(0x2700, 256), 0xe5]);
    expect(peek(BUFFERS, 256)).toEqual(peek(0x2700, 256));
  });

  test('a sector off the disk is error 241, and an unknown status is 208', () => {
    const sectors = move('Read', 40, BUFFERS) + move('Write', 40, BUFFERS) + move('Read', 0x10000, BUFFERS);
    const statuses = status('GetStat', 0x26) + status('SetStat', 0x29) + status('SetStat', 3) + status('SetStat', 4);
    expect(drive(level, cpu, sectors + statuses).errors(8)).toEqual([0, 241, 241, 241, 208, 208, 0, 0]);
  });

  test('Term gives back what Init took', () => {
    const { request } = drive(level, cpu, call('Term'));
    if (level === 1) {
      expect(request(1)).toMatchObject({ code: 0x28, d: 40 * 256 });
      expect(request(2)).toMatchObject({ code: 0x29, d: 40 * 256, u: 0x9000 });
    } else {
      expect(request(1)).toMatchObject({ code: 0x51, x: FIRST_BLOCK });
      expect([request(0).d & 0xff, request(1).d & 0xff]).toEqual([2, 2]);
    }
  });

  test('after an Init that has failed, Term gives back nothing', () => {
    const starved = drive(level, cpu, call('Term'), { hasMemory: false });
    expect(starved.errors(2)).toEqual([237, 0]);
    expect([0x29, 0x51]).not.toContain(starved.request(level === 1 ? 2 : 1).code);
    for (const sectors of [4, 256]) expect(drive(level, cpu, call('Term'), { sectors }).errors(2)).toEqual([249, 0]);
  });
});
