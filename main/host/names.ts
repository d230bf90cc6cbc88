// The host's side of the calls about names. They have a thread of their own (name-service.ts), which starts at the
// first question, so that a hover neither waits for a build nor holds up the error markers.
import { isBuiltInSource } from '@core/common/names';
import { splitImagePath } from '../platform/files';
import type { Async, NameApi, NameQuery } from './api';
import type { Desktop } from './host';
import type { NameService } from './name-service';
import { SupervisedWorker } from './supervised-worker';
import type { Workspace } from './workspace';

export class Names {
  readonly worker: SupervisedWorker<NameService>;

  readonly calls: Async<NameApi> = {
    describeName: (query) => this.worker.calls.describe({ ...query, choices: this.choices() }, this.grantedFor(query)),
    referencesTo: (query) =>
      this.worker.calls.references({ ...query, choices: this.choices() }, this.grantedFor(query)),
    renameName: (query, newName) =>
      this.worker.calls.rename({ ...query, choices: this.choices() }, newName, this.grantedFor(query)),
    paste: () => this.desktop?.paste(),
  };

  constructor(
    private readonly workspace: Workspace,
    private readonly choices: () => readonly string[],
    folder: string,
    private readonly desktop: Pick<Desktop, 'paste'> | undefined,
  ) {
    const script = 'name-worker.cjs';
    this.worker = new SupervisedWorker({ title: 'name finder', script, folder, events: {}, onDeath: () => undefined });
  }

  /** Throws unless the page may reach the file. Returns the roots that the thread may read under. */
  private grantedFor({ file }: NameQuery): string[] {
    if (!isBuiltInSource(file)) this.workspace.require(splitImagePath(file)?.image ?? file);
    return this.workspace.granted;
  }
}
