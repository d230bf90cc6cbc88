// A click on a character in a terminal of the debugged program goes to the moment that printed it. Selecting text must
// work as ever, so a drag, a double click, and the click that takes a selection away all go nowhere.
import type { Terminal } from '@xterm/xterm';
import { onBeforeUnmount } from 'vue';
import { useMachine } from '../terminal/machine';
import type { Screen } from '../terminal/screen';
import type { TerminalTab } from '../workbench/layout';
import { useDebugging } from './debugging';
import { cellAt, type Cell } from './transcript';

/** A click counts only when no second one has followed within this time. */
const DOUBLE_CLICK_MILLISECONDS = 350;
const HINT = 'Click to go back to the moment that printed this';

/** Returns the cell under the pointer, unless it is blank. */
function characterUnder({ clientX, clientY }: MouseEvent, terminal: Terminal): Cell | undefined {
  const box = terminal.element?.querySelector('.xterm-screen')?.getBoundingClientRect();
  if (!box) return undefined;
  const column = Math.floor(((clientX - box.left) / box.width) * terminal.cols);
  const shownRow = Math.floor(((clientY - box.top) / box.height) * terminal.rows);
  if (shownRow < 0 || shownRow >= terminal.rows) return undefined;
  const cell = { column, row: terminal.buffer.active.viewportY + shownRow };
  return cellAt(terminal, cell)?.getChars().trim() ? cell : undefined;
}

/** Returns the listeners for the element that holds a tab's terminal. */
export function useOutputClick(tab: () => TerminalTab): Record<string, (event: MouseEvent) => void> {
  const machine = useMachine();
  const debugging = useDebugging();
  let timer = 0;
  let isArmed = false;

  /** A program that waits for input is as still as a paused one, but a click may then be meant to get the keyboard. */
  function clickableScreen(): Screen | undefined {
    const session = machine.debugged;
    if (session?.id !== tab().session) return undefined;
    const screen = session.screen(tab().channel);
    const isWaiting = session.state.running && session.state.waiting;
    const hasKeyboard = screen.terminal.textarea === document.activeElement;
    return debugging.view || (isWaiting && hasKeyboard) ? screen : undefined;
  }

  async function goTo({ terminal, transcript }: Screen, cell: Cell): Promise<void> {
    const fromEnd = await transcript.countFromEnd(terminal, cell);
    if (fromEnd !== undefined) await debugging.move({ kind: 'output', channel: tab().channel, fromEnd });
  }

  onBeforeUnmount(() => clearTimeout(timer));
  return {
    // The pointer's event comes before the mouse's, on which the terminal takes the focus and drops its selection.
    pointerdown() {
      clearTimeout(timer);
      isArmed = clickableScreen()?.terminal.hasSelection() === false;
    },
    click(event) {
      const screen = clickableScreen();
      const isPlain = event.detail === 1 && !event.shiftKey && !event.altKey;
      if (!screen || !isArmed || !isPlain || screen.terminal.hasSelection()) return;
      const cell = characterUnder(event, screen.terminal);
      if (cell) timer = window.setTimeout(() => void goTo(screen, cell), DOUBLE_CLICK_MILLISECONDS);
    },
    mousemove(event) {
      const element = machine.named(tab().session)?.screen(tab().channel).terminal.element;
      if (!element) return;
      const screen = event.buttons === 0 ? clickableScreen() : undefined;
      const isClickable = screen !== undefined && characterUnder(event, screen.terminal) !== undefined;
      element.style.cursor = isClickable ? 'pointer' : '';
      element.title = isClickable ? HINT : '';
    },
  };
}
