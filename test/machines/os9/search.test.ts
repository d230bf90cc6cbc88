// Commands are found on every drive, and /dd has what programs expect of it, whichever disk it is.
import { expect, test } from 'vitest';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { writeFile } from '@core/disks/rbf/volume/tree';
import { PROGRAM_ATTRIBUTES } from '@core/formats/os9/attributes';
import { os9Machine } from '@core/machines/os9/machine-type';
import { moduleOf, packedModule, standInRunB } from '@test/basic09';
import { diskWith, treeOf } from '@test/disks';
import { Guest } from '@test/guest';

type Files = Record<string, string | Uint8Array>;

const exitsWith = (name: string, status: number) => moduleOf(name, ` ldb #${status}\n os9 F$Exit`);

function systemWith(files: Files) {
  const disk = diskWith(files);
  disk.change('mark', (volume) => {
    for (const [path, bytes] of Object.entries(files))
      if (typeof bytes !== 'string') writeFile(volume, path, bytes, { replace: true, attributes: PROGRAM_ATTRIBUTES });
  });
  return disk;
}

/** Both directories are the root of /d0. */
function shell(line: string, drives: Record<string, Files>) {
  const disks = Object.entries({ d0: {}, ...drives }).map(([name, files]) => [name, systemWith(files)] as const);
  const mounts = disks.map(([name, disk]) => ({ name, medium: DiskMedium.of(disk) }));
  const setup = { arguments: line, mounts, dataDirectory: '/d0', executionDirectory: '/d0' };
  const result = new Guest(os9Machine.shell(true), setup).finish();
  return { ...result, trees: Object.fromEntries(disks.map(([name, disk]) => [name, treeOf(disk)])) };
}

test('a command is found in the execution directory, then in CMDS with /dd first, then in a root', () => {
  const d0 = { tool: exitsWith('tool', 1) };
  const d1 = { tool: exitsWith('tool', 4) };
  const d2 = { 'CMDS/tool': exitsWith('tool', 3) };
  const dd = { 'CMDS/tool': exitsWith('tool', 2) };
  const statuses = [{ d0, d1, d2, dd }, { d1, d2, dd }, { d1, d2 }, { d1 }, {}].map(
    (drives) => shell('tool', drives).status,
  );
  expect(statuses).toEqual([1, 2, 3, 4, 216]);
});

test("another drive's command hides neither a built-in one nor a script in the data directory", () => {
  const d1 = { 'CMDS/echo': exitsWith('echo', 9), 'CMDS/job': exitsWith('job', 9) };
  expect(shell('echo one', { d1 }).output).toBe('one\n');
  const mounts = [systemWith({ 'CMDS/x': '', job: 'echo two\r' }), systemWith(d1)].map((disk, index) => ({
    name: `d${index}`,
    medium: DiskMedium.of(disk),
  }));
  const setup = { arguments: 'job', mounts, dataDirectory: '/d0', executionDirectory: '/d0/CMDS' };
  expect(new Guest(os9Machine.shell(true), setup).finish().output).toBe('two\n');
});

test('text on another drive is no command', () => {
  expect(shell('startup', { d1: { startup: 'echo no\r' } }).status).toBe(216);
});

test('a packed procedure on one drive is run by the RunB of another', () => {
  const drives = { d1: { 'CMDS/game': packedModule('game') }, d2: { 'CMDS/runb': standInRunB() } };
  expect(shell('game a', drives).output).toBe('game("a")\n');
});

test("a real /dd comes first, and Ferrite's own supplies the headers that it lacks", () => {
  const dd = { 'DEFS/ctype.h': 'mine\r' };
  expect(shell('list /dd/defs/ctype.h', { dd }).output).toBe('mine\n');
  expect(shell('list /dd/defs/stdio.h', { dd }).output).toContain('FILE');
  expect(shell('del /dd/defs/stdio.h', { dd }).status).toBe(216);
  expect(shell('echo a >/dd/defs/stdio.h', { dd }).trees.dd['/DEFS/stdio.h']).toBe('a\r');
});

test('with no system disk, /dd/SYS is read from the disk of the execution directory, and never written', () => {
  const d0 = { 'SYS/helpmsg': 'help\r' };
  expect(shell('list /dd/sys/helpmsg', { d0 }).output).toBe('help\n');
  expect(shell('echo a >+/dd/sys/helpmsg', { d0 }).trees.d0['/SYS/helpmsg']).toBe('help\r');
  expect(shell('list /dd/sys/helpmsg', { d0, dd: {} }).status).toBe(216);
});

test('a file that is missing from /dd and is on another drive leads to advice', () => {
  const { status, error } = shell('list /dd/games/words', { d1: { 'GAMES/words': '' } });
  expect(status).toBe(216);
  expect(error).toContain('/d1 has it, so make that the system disk');
});
