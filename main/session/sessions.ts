// Keeps the list of running sessions, so that a disk can be asked whether any guest is using it.
import { devicesOfKind, type DriveDevice } from '@core/common/devices';
import { originalOf, type Medium } from '@core/common/medium';
import type { Session, SessionObserver } from './session';

/** The sessions that are running in one thread. They take turns, and may use the same disks. */
export class Sessions {
  private readonly running = new Set<Session>();

  get all(): Session[] {
    return [...this.running];
  }

  start(session: Session, observer: SessionObserver): void {
    this.running.add(session);
    session.start({
      ...observer,
      onEnd: (ending) => {
        this.running.delete(session);
        observer.onEnd(ending);
      },
    });
  }

  stopAll(): void {
    for (const session of this.all) session.stop();
  }

  /** How many files all the guests together have open on a disk. */
  openFiles(medium: Medium): number {
    return this.all.reduce((sum, session) => sum + (driveOf(session, medium)?.usage().openFiles ?? 0), 0);
  }

  /**
   * The debugger may go back to any moment of a run, so it counts as using every disk until it has stored its changes.
   * A booted machine does not count, since a disk can be taken out of it.
   */
  isUsing(medium: Medium): boolean {
    return this.all
      .filter((session) => !hasRemovableDrives(session))
      .some((session) => session.debugger?.isHoldingDisks ?? driveOf(session, medium)?.usage().inUse);
  }

  /** Takes a disk out of every booted machine that has it. Throws if one cannot let go of it. */
  takeOut(medium: Medium): void {
    for (const session of this.all) {
      const drive = driveOf(session, medium);
      if (drive?.removable) session.input({ device: drive.id, kind: 'eject' });
    }
  }
}

function hasRemovableDrives({ machine }: Session): boolean {
  return devicesOfKind(machine.devices(), 'drive').some(({ removable }) => removable);
}

function driveOf({ machine }: Session, medium: Medium): DriveDevice | undefined {
  return devicesOfKind(machine.devices(), 'drive').find((drive) => drive.medium && originalOf(drive.medium) === medium);
}
