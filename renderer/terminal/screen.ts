// One of a guest's terminals, drawn by xterm.js. It takes output whether or not it is in view, and sends what the user
// types to the host. A session (session.ts) keeps one for each terminal, and TerminalView shows it.
import { Terminal } from '@xterm/xterm';
import { watchEffect } from 'vue';
import { printable } from '@core/common/format';
import { REVERSE_WRAPAROUND, Transcript } from '../debugger/transcript';
import { host } from '../host';
import { DEFAULT_FONT_SIZE } from '../ui/font-size';
import { token } from '../ui/theme';
import { Viewport } from './viewport';

const SCROLLBACK_LINES = 5000;
/** Clears the screen and its history, in turn with the output before and after it. */
export const RESET = '\x1bc';

/** The ANSI colours of Ferrite's own remarks. */
const RED = 31;
const GREY = 90;

/** With a selection, Ctrl-C copies; Ctrl-V pastes; and Shift-Tab is the keyboard's way out of the terminal. */
function isForBrowser({ key, ctrlKey, shiftKey }: KeyboardEvent, hasSelection: boolean): boolean {
  if (ctrlKey && key === 'c') return hasSelection;
  return (ctrlKey && key === 'v') || (shiftKey && key === 'Tab');
}

export class Screen {
  readonly terminal = new Terminal({
    scrollback: SCROLLBACK_LINES,
    fontSize: DEFAULT_FONT_SIZE,
    lineHeight: 1.15,
    cursorInactiveStyle: 'none',
    minimumContrastRatio: 4.5,
  });
  readonly transcript = new Transcript();
  private readonly viewport = new Viewport(this.terminal);
  /** Whether the last output stopped in the middle of a line. */
  private lineIsOpen = false;
  private readonly stopTheming: () => void;

  constructor(session: number, channel: string) {
    const { terminal } = this;
    terminal.write(REVERSE_WRAPAROUND);
    terminal.onData((text) => {
      void host.input({ device: channel, kind: 'bytes', bytes: new TextEncoder().encode(text) }, session);
    });
    terminal.attachCustomKeyEventHandler((event) => !isForBrowser(event, terminal.hasSelection()));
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

  /** Writes text with ANSI codes. The promise settles when the text has been drawn. */
  write(text: string, isRemark = false): Promise<void> {
    if (text === RESET) this.transcript.clear();
    else this.transcript.add(text, isRemark);
    if (text !== '') this.lineIsOpen = !text.endsWith('\n') && text !== RESET;
    this.viewport.hidesCursorRow = false;
    return new Promise((resolve) => this.terminal.write(text === RESET ? RESET + REVERSE_WRAPAROUND : text, resolve));
  }

  /**
   * Writes a line from Ferrite itself, in a colour that sets it apart from the guest's. It is never said twice running.
   */
  remark(text: string, isFault = false): Promise<void> {
    const lineBreak = this.lineIsOpen ? '\r\n' : '';
    const colour = isFault ? RED : GREY;
    const line = `\x1b[0;${colour}m${printable(text)}\x1b[0m\r\n`;
    if (this.transcript.endsWith(line)) return Promise.resolve();
    const drawn = this.write(lineBreak + line, true);
    this.viewport.hidesCursorRow = true;
    return drawn;
  }

  /** xterm measures its font when it opens, so that waits until the element has a size. */
  showIn(element: HTMLElement): void {
    if (element.clientHeight > 0) this.viewport.showIn(element);
  }

  dispose(): void {
    this.stopTheming();
    this.terminal.dispose();
  }
}
