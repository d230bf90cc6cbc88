// Cut, Copy and Paste for the editor's menu. Their keys need none of this, since the browser handles those itself.
import type { EditorView } from '@codemirror/view';
import { host } from '../host';
import { shortcutText, type Command } from '../ui/command';
import { useNotices } from '../ui/notices';
import { useWorkspace } from '../workbench/workspace';

export function clipboardCommands(view: EditorView): Command[] {
  const hasSelection = (): boolean => !view.state.selection.main.empty;

  async function copy(): Promise<void> {
    const { from, to } = view.state.selection.main;
    view.focus();
    await navigator.clipboard.writeText(view.state.sliceDoc(from, to));
  }

  /** The text is removed only once the clipboard has it. */
  async function cut(): Promise<void> {
    const { state } = view;
    await copy();
    const isUnchanged = view.state.doc === state.doc && view.state.selection.eq(state.selection);
    if (isUnchanged) view.dispatch(view.state.replaceSelection(''), { userEvent: 'delete.cut' });
  }

  /** Electron's page has no permission to read the clipboard, so there the desktop pastes into it. */
  async function paste(): Promise<void> {
    view.focus();
    if (useWorkspace().desktop) return host.paste();
    try {
      const text = await navigator.clipboard.readText();
      view.dispatch(view.state.replaceSelection(text), { userEvent: 'input.paste', scrollIntoView: true });
    } catch {
      const key = shortcutText({ shortcut: 'Mod+V' });
      useNotices().show('info', `The browser does not let this page read the clipboard. Press ${key} instead.`);
    }
  }

  const commands: Omit<Command, 'menu'>[] = [
    { id: 'cut', title: 'Cut', shortcut: 'Mod+X', enabled: () => hasSelection() && !view.state.readOnly, run: cut },
    { id: 'copy', title: 'Copy', shortcut: 'Mod+C', enabled: hasSelection, run: copy },
    { id: 'paste', title: 'Paste', shortcut: 'Mod+V', enabled: () => !view.state.readOnly, run: paste },
  ];
  return commands.map((command) => ({ ...command, menu: 'Go' }));
}
