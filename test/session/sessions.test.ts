import { expect, test, vi } from 'vitest';
import type { MachinePort } from '@core/common/machine';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { defaultMachineFor, DISK_MACHINE, toolchainOfSource } from '@core/targets/targets';
import { prepareLaunch, type LaunchRequest } from '@main/session/launch';
import { Session, type SessionEnding } from '@main/session/session';
import { Sessions } from '@main/session/sessions';
import { diskWith, treeOf } from '@test/disks';
import { NOW, textOf } from '@test/files';
import { jumpAtStop, keys, programOf } from '@test/guest';

function workbench() {
  const disk = diskWith({});
  const medium = DiskMedium.of(disk);
  const sessions = new Sessions();

  async function start(request: Pick<LaunchRequest, 'machine' | 'subject'> & Partial<LaunchRequest>) {
    const told = { output: '', endings: [] as SessionEnding[], errors: [] as unknown[] };
    const port: MachinePort = {
      streams: { input: 'text', output: 'text', error: 'text', others: 'text' },
      write: (channel, bytes) => (told.output += channel === 'error' ? '' : textOf(bytes)),
      now: () => NOW,
      screenSize: () => ({ columns: 80, rows: 24 }),
    };
    const disks = { open: () => disk, shared: [{ name: 'd1', medium }] };
    const session = new Session(
      await prepareLaunch({ arguments: '', settings: {}, mounts: [], ...request }, disks),
      port,
    );
    const observer = {
      onSlice: () => undefined,
      onError: (error: unknown) => told.errors.push(error),
      onEnd: (ending: SessionEnding) => told.endings.push(ending),
    };
    sessions.start(session, observer);
    return { session, told, observer };
  }
  const shell = () =>
    start({ machine: DISK_MACHINE, subject: { shell: { preferOwn: true } }, dataDirectory: { guest: '/d1' } });
  const source = (file: string, text: string, request: Partial<LaunchRequest> = {}) =>
    start({
      machine: defaultMachineFor(toolchainOfSource(file)),
      subject: { program: programOf({ [file]: text }) },
      ...request,
    });
  return { disk, medium, sessions, shell, source };
}

test('sessions run side by side, on the same disk and on different machines', async () => {
  const { disk, medium, sessions, shell, source } = workbench();
  const [first, second, busy] = [
    await shell(),
    await shell(),
    await source('t.ums', '.temps r6, r7\nagain: goto again'),
  ];
  first.session.input(keys('echo from the first >note\n'));
  await vi.waitFor(() => expect(treeOf(disk)).toEqual({ '/note': 'from the first\r' }));
  second.session.input(keys('list note\n'));
  second.session.endInput();
  await vi.waitFor(() => expect(second.told.endings).toEqual([{ reason: 'exit', status: 0 }]));
  expect([second.told.output, first.told.output]).toEqual(['from the first\n', '']);
  expect([sessions.all, sessions.isUsing(medium)]).toEqual([[first.session, busy.session], true]);

  first.session.stop();
  expect([sessions.all, sessions.isUsing(medium), busy.told.endings]).toEqual([[busy.session], false, []]);
  sessions.stopAll();
  expect([first.told.endings, busy.told.endings]).toEqual([[{ reason: 'stopped' }], [{ reason: 'stopped' }]]);
});

test("a stopped session has closed its guest's files", async () => {
  const { disk, medium, sessions, source } = workbench();
  const { session } = await source('t.c', 'main() { write(creat("/d1/open", 3), "kept", 4); for (;;); }');
  await vi.waitFor(() => expect(sessions.openFiles(medium)).toBe(1));
  session.stop();
  expect([treeOf(disk), disk.volume.sectors.pendingBytes, sessions.openFiles(medium)]).toEqual([
    { '/open': 'kept' },
    0,
    0,
  ]);
});

test('a machine with a panel can be started again after its end', async () => {
  const { sessions, source } = workbench();
  const { session, told, observer } = await source('t.sir', '4 +65 15 6148 8 ;+0', { inputs: [jumpAtStop(32)] });
  expect([told.output, session.isRunning, session.canResume]).toEqual(['A', false, true]);
  session.input({ device: 'panel', kind: 'jump', address: 32 });
  sessions.start(session, observer);
  expect([told.output, told.endings.length]).toEqual(['AA', 2]);
});

test('an error in showing the output ends the session, and is told', async () => {
  const { sessions, shell } = workbench();
  const { session, told, observer } = await shell();
  const failure = new Error('nobody reads');
  observer.onSlice = () => {
    throw failure;
  };
  session.stop();
  sessions.start(session, observer);
  await vi.waitFor(() => expect([told.errors, told.endings.length, sessions.all]).toEqual([[failure], 2, []]));
});

test('a setting that a machine cannot take is refused before it starts', async () => {
  const { source } = workbench();
  await expect(source('t.sir', '8 ;+0', { settings: { memory: 12 } })).rejects.toThrow('must be 8, 16, 24');
  await expect(source('t.sir', '8 ;+0', { settings: { model: 904 } })).rejects.toThrow(
    'there is no model 904; there are the 903 and the 905',
  );
  await expect(source('t.ums', 'halt', { settings: { memory: 0 } })).rejects.toThrow('from 1 to 1920 MiB');
});
