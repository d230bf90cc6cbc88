// Keeps the list of running sessions, so that a disk can be asked whether any guest is using it.
import { devicesOfKind, type DriveDevice } from '@core/common/devices';
import type { Medium } from '@core/common/medium';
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
   */
  isUsing(medium: Medium): boolean {
    return this.all.some((session) => session.debugger?.isHoldingDisks ?? driveOf(session, medium)?.usage().inUse);
  }
}

function driveOf({ machine }: Session, medium: Medium): DriveDevice | undefined {
  return devicesOfKind(machine.devices(), 'drive').find(
    (drive) => (drive.medium?.origin?.medium ?? drive.medium) === medium,
  );
}
