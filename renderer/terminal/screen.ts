import { FitAddon } from '@xterm/addon-fit';
import { Terminal } from '@xterm/xterm';
import { watchEffect } from 'vue';
import { printable } from '@core/common/format';
import { host } from '../host';
import { token } from '../ui/theme';

const SCROLLBACK_LINES = 5000;
/** Clears the screen and its history, in turn with the output before and after it. */
export const RESET = '\x1bc';

/** One of the guest's terminals. It takes output whether or not it is on screen. */
export class Screen {
  readonly terminal = new Terminal({
    scrollback: SCROLLBACK_LINES,
    fontSize: 13,
    lineHeight: 1.15,
    cursorInactiveStyle: 'none',
    minimumContrastRatio: 4.5,
  });
  private readonly fitter = new FitAddon();
  private lineIsOpen = false;
  private readonly stopTheming: () => void;

  constructor(channel: string) {
    const { terminal } = this;
    terminal.loadAddon(this.fitter);
    terminal.onData(
      (text) => void host.input({ device: channel, kind: 'bytes', bytes: new TextEncoder().encode(text) }),
    );
    // With a selection, Ctrl-C copies; Ctrl-V pastes; and Shift-Tab is the keyboard's way out.
    terminal.attachCustomKeyEventHandler(
      ({ key, ctrlKey, shiftKey }) =>
        !((ctrlKey && (key === 'v' || (key === 'c' && terminal.hasSelection()))) || (shiftKey && key === 'Tab')),
    );
    this.stopTheming = watchEffect(() => {
      terminal.options.fontFamily = token('font-code');
      terminal.options.theme = {
        background: token('surface'),
        foreground: token('text'),
        cursor: token('accent'),
        selectionBackground: token('selected'),
        red: token('error'),
        brightBlack: token('muted'),
      };
    });
  }

  /** Settles when the text has been drawn. */
  write(text: string): Promise<void> {
    if (text !== '') this.lineIsOpen = !text.endsWith('\n') && text !== RESET;
    return new Promise((resolve) => this.terminal.write(text, resolve));
  }

  /** A line from Ferrite itself, set apart from the guest's. */
  remark(text: string, isFault = false): Promise<void> {
    return this.write(`${this.lineIsOpen ? '\r\n' : ''}\x1b[0;${isFault ? 31 : 90}m${printable(text)}\x1b[0m\r\n`);
  }

  /** xterm measures its font when it opens, so that waits until the element has a size. */
  showIn(element: HTMLElement): void {
    if (element.clientHeight === 0) return;
    if (!this.terminal.element) this.terminal.open(element);
    else if (this.terminal.element.parentElement !== element) element.append(this.terminal.element);
    this.fitter.fit();
  }

  dispose(): void {
    this.stopTheming();
    this.terminal.dispose();
  }
}
