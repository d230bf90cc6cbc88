// Basic09 programs on the OS-9 machine, with stand-ins that repeat what three editions of the real Basic09 did.
import { describe, expect, test } from 'vitest';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import type { Os9Machine } from '@core/machines/os9/kernel/os9-machine';
import { basic09Toolchain } from '@core/toolchains/basic09/toolchain';
import {
  basic09Source,
  moduleOf,
  packedModule,
  recordOf,
  scriptedBasic09,
  standInBasic09,
  standInRunB,
} from '@test/basic09';
import { diskWith, joined, sameImage } from '@test/disks';
import { memoryFiles, NOW } from '@test/files';
import { Guest, type GuestOptions } from '@test/guest';

type Files = Record<string, string | Uint8Array>;

function programFrom(files: Files) {
  const [name] = Object.keys(files);
  return basic09Toolchain.build({ name, sources: [name], files: memoryFiles(files), folder: '.', now: NOW }).program!;
}

function guestFor(source: string, onDisk: Files, options: GuestOptions = {}) {
  return new Guest(programFrom({ [source]: basic09Source(source) }), { disk: diskWith(onDisk), ...options });
}

const firstProcess = (guest: Guest) => (guest.machine as Os9Machine).kernel.processes.all[0];

describe.each(['nitros9-6809', 'dragon-level-1', 'exorciser'])('%s', (edition) => {
  function run(source: string, options?: GuestOptions) {
    const result = guestFor(source, { 'CMDS/basic09': standInBasic09(source, edition) }, options).finish('Leeds\n');
    return { ...result, places: result.diagnostics?.map((each) => `${each.line}: ${each.message}`) };
  }

  test('only the program is heard, and it gets its arguments and its input', () => {
    expect(run('greet.b09', { arguments: '"Ada L" -7 200 3' })).toMatchObject({
      status: 0,
      output: 'Town? Ada L of Leeds -7 200 3.\nReady\n',
      error: 'aside\n',
    });
  });

  test('each refused line is reported, and not what follows from it', () => {
    const { status, output, error, diagnostics } = run('refused.b09');
    expect([status, output, error]).toEqual([12, '', '']);
    expect(diagnostics.map(({ line }) => line)).toEqual([3, 4, 8]);
    expect(diagnostics[0]).toMatchObject({ file: 'refused.b09', column: 12, sourceText: '  PRINT (1+' });
    expect(diagnostics[1]).toMatchObject({ column: 8, message: 'missing THEN (error 38)' });
  });

  test('errors that are found after a procedure has been read are put on their lines', () => {
    expect(run('unbound.b09').places).toEqual([
      '4: expression of the wrong type (error 71)',
      '9: undefined line number (error 74)',
      '10: unmatched control structure (error 69)',
    ]);
  });

  test('an error in a called procedure ends the run, at its statement', () => {
    expect(run('subscript.b09')).toMatchObject({
      status: 55,
      output: 'before\n',
      error: '',
      message: 'subscript.b09:9: subscript out of range (error 55)',
      diagnostics: [{ line: 9, column: 10 }],
    });
  });

  test('memory that runs out is reported at the call, or at the heading if nothing has run', () => {
    expect(run('endless.b09')).toMatchObject({ status: 32, output: '', diagnostics: [{ line: 6 }] });
    expect(run('huge.b09')).toMatchObject({ status: 32, output: '', diagnostics: [{ line: 1 }] });
  });

  test("TRON's trace is shown, and PAUSE goes on when there is no keyboard", () => {
    const { status, output, error } = run('traced.b09');
    expect([status, output]).toEqual([0, '\n\x0eon\n']);
    expect(error).toMatch(/a=a\+1\n=2\.\n.*TROFF \n$/);
  });
});

test("at a keyboard, PAUSE leaves the user in Basic09's debugger", () => {
  const guest = guestFor('traced.b09', { basic09: standInBasic09('traced.b09') }, { stream: 'terminal' });
  expect(guest.run()).toEqual({ reason: 'input' });
  expect(guest.channels.error).toMatch(/BREAK: PROCEDURE traced\r\nD:$/);
  expect(guest.type('cont\r')).toEqual({ reason: 'exit', status: 0 });
});

describe('after the program has started', () => {
  const started = (source: string) => {
    const record = recordOf(source);
    return record.slice(0, record.findIndex((entry) => entry.startsWith('console-reads "run')) + 1);
  };

  test('a break with no error and no PAUSE is the interrupt key, and ends the run', () => {
    const rest = ['console-writes-2 "BREAK: PROCEDURE fill\\r"', 'console-writes-2 "D:"', 'console-reads'];
    const basic09 = scriptedBasic09([...started('subscript.b09'), ...rest]);
    expect(guestFor('subscript.b09', { basic09 }).finish()).toEqual({
      reason: 'exit',
      status: 3,
      output: '',
      error: '',
    });
  });

  test('the quit key fails the run, although Basic09 says nothing of it', () => {
    const rest = ['program-reads ""', 'console-writes-2 "Ready\\r"', 'console-writes-2 "B:"', 'console-reads'];
    const intercept = ' leax onSignal,pcr\n os9 F$Icpt\n bra begin\nonSignal rti\nbegin';
    const basic09 = scriptedBasic09([...started('huge.b09'), ...rest], intercept);
    const guest = guestFor('huge.b09', { basic09 }, { stream: 'terminal' });
    expect(guest.run()).toEqual({ reason: 'input' });
    expect(guest.type('\x05')).toEqual({ reason: 'exit', status: 2 });
  });

  test('an error with no statement is put at the heading, and says so', () => {
    const listing = recordOf('huge.b09').slice(started('huge.b09').length);
    const basic09 = scriptedBasic09([
      ...started('huge.b09'),
      ...listing.map((entry) => entry.replace('error 32', 'error 45')),
    ]);
    expect(guestFor('huge.b09', { basic09 }).finish().message).toMatch(
      /^huge.b09:1: division by zero.*packed procedure/,
    );
  });

  test('an error with no break is placed by its statement', () => {
    const record = recordOf('endless.b09');
    const breakAt = record.findIndex((entry) => entry.includes('BREAK'));
    // These are the break, the debugger's prompt and the answer to it.
    record.splice(breakAt, 3);
    const result = guestFor('endless.b09', { basic09: scriptedBasic09(record) }).finish();
    expect(result).toMatchObject({ status: 32, diagnostics: [{ line: 6 }] });
  });
});

describe('finding Basic09', () => {
  const basic09 = standInBasic09('subscript.b09');

  test('without it, the user is told what to open', () => {
    expect(() => guestFor('subscript.b09', { 'CMDS/basic09': 'only text' })).toThrow(
      'subscript.b09 is Basic09 source, and no open disk has Basic09 to run it. Open an OS-9 disk',
    );
  });

  test('it may be on any drive, and no disk is changed', () => {
    const disks = [diskWith({ notes: 'none' }), diskWith({ 'Cmds/Basic09': basic09 })];
    const before = disks.map(({ store }) => store.bytes.slice());
    const mounts = disks.map((disk, index) => ({ name: `d${index}`, medium: DiskMedium.of(disk) }));
    expect(guestFor('subscript.b09', {}, { mounts }).finish().status).toBe(55);
    expect(disks.map(({ store }, index) => sameImage(store.bytes, before[index]))).toEqual([true, true]);
  });

  test('an edition for the 6309 gets that processor, unless the user has chosen', () => {
    const onDisk = { basic09: scriptedBasic09(recordOf('subscript.b09'), ' ldw #0') };
    expect(guestFor('subscript.b09', onDisk).finish().status).toBe(55);
    expect(guestFor('subscript.b09', onDisk, { settings: { cpu: '6809' } }).finish().message).toContain('--cpu 6309');
  });

  test('it gets 40K, less what the modules that the program runs need', () => {
    const big = moduleOf('Basic09', ' rts\n zmb 23000');
    const dataSize = (text: string, onDisk: Files = {}) =>
      firstProcess(new Guest(programFrom({ 'a.b09': text }), { disk: diskWith({ basic09: big, ...onDisk }) })).memory
        .dataSize;
    const room = 0xfe00 - 23040;
    expect(dataSize('PRINT 1')).toBe(40 * 1024);
    expect(dataSize('RUN gfx2', { gfx2: moduleOf('gfx2', ' zmb 2500', '$21') })).toBe(room - 2560);
    expect(dataSize('RUN inkey', { runb: joined(standInRunB(), moduleOf('inkey', ' zmb 2500', '$21')) })).toBe(
      room - 2560,
    );
    expect(dataSize('RUN name$')).toBe(room - 8192);
  });
});

describe('packed procedures', () => {
  const run = (bytes: Uint8Array, runb: Uint8Array, words = '') =>
    new Guest({ name: 'game', bytes }, { disk: diskWith({ 'CMDS/runb': runb }), arguments: words });

  test('RunB is given the procedure that is named after the file, or else the first', () => {
    const both = joined(packedModule('helper'), packedModule('Game'));
    expect(run(both, standInRunB(), 'a "b c"').finish()).toMatchObject({ status: 0, output: 'Game("a","b c")\n' });
    expect(run(packedModule('t'), standInRunB()).finish().output).toBe('t\n');
  });

  test('it gets the memory that the procedures declare', () => {
    const guest = run(joined(packedModule('game', 20_000), packedModule('more', 14_000)), standInRunB());
    expect(firstProcess(guest).memory.dataSize).toBeGreaterThan(36_000);
  });

  test.each([' ldb #45', ' ldb #45\n os9 F$PErr\n clrb'])('an error has its meaning, and fails: %j', (then) => {
    expect(run(packedModule('game'), standInRunB(then)).finish()).toMatchObject({
      status: 45,
      error: '',
      message: 'game: division by zero (error 45)',
    });
  });

  test('without RunB, the user is told what to open', () => {
    expect(() => new Guest({ name: 'game', bytes: packedModule('game') })).toThrow(/packed Basic09.*has RunB/);
  });
});
