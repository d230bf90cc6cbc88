// The media as one session has them, beside the other sessions of its thread.
//
// A disk has one medium, whoever mounts it. A host folder has one for as long as any session is running in it, so that
// all of them see the same listings and open files. A session under the debugger has a fork of each medium instead.
import type { Mount } from '@core/common/machine';
import type { Medium } from '@core/common/medium';
import { mediumOfFolder } from '@core/targets/folders';
import { ConfinedFolder } from '../platform/confined-folder';
import { realPathOf } from '../platform/host-files';

/** The real path of each folder's medium. */
const FOLDER_PATHS = new WeakMap<Medium, string>();
/** The folders that sessions are running in, by their real paths. */
const SHARED_FOLDERS = new Map<string, { medium: Medium; sessions: Set<SessionMedia> }>();

/** Makes a medium for a host folder. A session uses it unless another session has the folder already. */
export function openFolder(folder: string): Medium {
  const medium = mediumOfFolder(new ConfinedFolder(folder));
  FOLDER_PATHS.set(medium, realPathOf(folder));
  return medium;
}

export class SessionMedia {
  /** A machine tells its mounts apart by their identity, so each is replaced only once. */
  private readonly mounts = new Map<Mount, Mount>();
  /** A medium that is mounted under two names has one fork. */
  private readonly forks = new Map<Medium, Medium>();

  constructor(private readonly isDebugged: boolean) {}

  /** Returns the mount that the session's machine has in place of the one that was asked for. */
  mountFor(asked: Mount): Mount {
    const known = this.mounts.get(asked);
    if (known) return known;
    const shared = this.share(asked.medium);
    const medium = this.isDebugged ? this.fork(shared) : shared;
    const mount = medium === asked.medium ? asked : { ...asked, medium };
    this.mounts.set(asked, mount);
    return mount;
  }

  /** Is called when the session has ended, and its changes have been stored. */
  giveBack(): void {
    for (const fork of this.forks.values()) fork.origin?.detach();
    for (const [folder, { sessions }] of SHARED_FOLDERS) {
      sessions.delete(this);
      if (sessions.size === 0) SHARED_FOLDERS.delete(folder);
    }
  }

  private share(medium: Medium): Medium {
    const folder = FOLDER_PATHS.get(medium);
    if (folder === undefined) return medium;
    const shared = SHARED_FOLDERS.get(folder) ?? { medium, sessions: new Set() };
    SHARED_FOLDERS.set(folder, shared);
    shared.sessions.add(this);
    return shared.medium;
  }

  private fork(medium: Medium): Medium {
    const fork = this.forks.get(medium) ?? medium.fork?.() ?? medium;
    this.forks.set(medium, fork);
    return fork;
  }
}
