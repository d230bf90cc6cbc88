// The host's way to whichever page there is. The host starts before its page, and outlives a page that is reloaded or
// closed, so the messages that matter are kept while there is none.
import { messageOf } from '@core/common/user-error';
import type { Notice, PageApi, Remote } from './api';
import type { PageConnection } from './page-connection';

type Message = (page: Remote<PageApi>) => Promise<void>;

export class PageLink {
  private connection: PageConnection | undefined;
  /** The page has made its first call, and so can act on what it is told. */
  private isReady = false;
  private missed: Message[] = [];
  /** The notices are kept apart from the other missed messages, since they can be stored for the next start. */
  private untold: Notice[] = [];

  /** There is one page at a time. */
  replace(connection: PageConnection | undefined): void {
    this.connection?.close();
    this.connection = connection;
    this.isReady = false;
  }

  holds(connection: PageConnection): boolean {
    return this.connection === connection;
  }

  /** The page hears what it has missed, after the answer to its first call. */
  pageIsReady(): void {
    const missed = this.missed.splice(0);
    const notices = this.takeUntold();
    this.isReady = true;
    setImmediate(() => {
      for (const message of missed) this.announce(message);
      for (const { kind, message } of notices) this.notice(kind, message);
    });
  }

  takeUntold(): Notice[] {
    return this.untold.splice(0);
  }

  /** Sends a message if there is a page. It is no fault if there is none, or if the page goes before it answers. */
  async tell(message: Message): Promise<void> {
    if (this.connection) await message(this.connection.page).catch(() => undefined);
  }

  /** Sends a message that must not be lost. If no page is ready, it is kept until one is. */
  announce(message: Message): void {
    if (this.isReady) void this.tell(message);
    else this.missed.push(message);
  }

  notice(kind: Notice['kind'], message: string): void {
    if (this.isReady) void this.tell((page) => page.notice(kind, message));
    else this.untold.push({ kind, message });
  }

  /** Shows an error as a notice. It is a property, so that it can be passed to `catch`. */
  readonly report = (error: unknown): void => this.notice('error', messageOf(error));
}
