import { messageOf } from '@core/common/user-error';
import type { Notice, PageApi, Remote } from './api';
import type { PageConnection } from './page-connection';

type Message = (page: Remote<PageApi>) => Promise<void>;

/** The way to whichever page there is, which keeps what matters while there is none. */
export class PageLink {
  private connection: PageConnection | undefined;
  private isReady = false;
  private missed: Message[] = [];
  private untold: Notice[] = [];

  /** There is one page at a time. */
  replace(connection: PageConnection | undefined): void {
    this.connection?.close();
    [this.connection, this.isReady] = [connection, false];
  }

  holds(connection: PageConnection): boolean {
    return this.connection === connection;
  }

  /** The page hears what it has missed, after the answer to its first call. */
  pageIsReady(): void {
    const [missed, notices] = [this.missed.splice(0), this.takeUntold()];
    this.isReady = true;
    setImmediate(() => {
      for (const message of missed) this.announce(message);
      for (const { kind, message } of notices) this.notice(kind, message);
    });
  }

  takeUntold(): Notice[] {
    return this.untold.splice(0);
  }

  /** A page that has gone is no fault. */
  async tell(message: Message): Promise<void> {
    if (this.connection) await message(this.connection.page).catch(() => undefined);
  }

  /** For what must not be lost if no page is ready. */
  announce(message: Message): void {
    if (this.isReady) void this.tell(message);
    else this.missed.push(message);
  }

  notice(kind: Notice['kind'], message: string): void {
    if (this.isReady) void this.tell((page) => page.notice(kind, message));
    else this.untold.push({ kind, message });
  }

  readonly report = (error: unknown): void => this.notice('error', messageOf(error));
}
