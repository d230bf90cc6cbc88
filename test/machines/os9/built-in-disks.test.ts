// The built-in disks /dd and /r0 cost nothing until a guest uses them, even under the debugger.
import { expect, onTestFinished, test, vi } from 'vitest';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { diskWith } from '@test/disks';
import { System } from '@test/system-calls';

/** Starts a debugged machine. `made` lists the built-in disks that have been made since. */
function debugged() {
  const spy = vi.spyOn(DiskMedium, 'of');
  onTestFinished(() => spy.mockRestore());
  const mounts = [{ name: 'd0', medium: DiskMedium.of(diskWith({ 'CMDS/x': '' })) }];
  const { machine, first } = new System({ reversible: true, mounts });
  const made = () => spy.mock.calls.map(([disk]) => disk.name).filter((name) => ['/dd', '/r0'].includes(name));
  return { machine, first, made };
}

test('a debugged run that never names a built-in disk makes neither', () => {
  const { machine, made } = debugged();
  machine.devices();
  machine.snapshot(machine.snapshot()).restore();
  machine.shutDown();
  expect(made()).toEqual([]);
});

test('going back to before a disk was first used empties it, and going forward fills it again', () => {
  const { machine, first, made } = debugged();
  const before = machine.snapshot();
  first.create('/r0/work');
  const after = machine.snapshot(before);

  before.restore();
  expect(first.create('/r0/work')).toBe(3);
  before.restore();
  after.restore();
  expect(() => first.create('/r0/work')).toThrow('I$Create gave 218');
  expect(made()).toEqual(['/r0']);
});
