// The commands of the Go menu: finding files, definitions and text, and describing or renaming the name at the cursor.
import { openSearchPanel } from '@codemirror/search';
import type { Command } from '../ui/command';
import { useSearch } from '../workbench/search';
import { describeAtCursor } from './assistance';
import type { Document } from './document';
import { useDocuments } from './documents';
import { findReferences, goToDefinition, goToSymbol, quickOpen } from './navigation';
import { renameAtCursor } from './renaming';

export function goCommands(): Command[] {
  const documents = useDocuments();

  /** Completes a command that works on the document in front, and is disabled without one. */
  function inEditor(run: (document: Document) => unknown): Pick<Command, 'enabled' | 'run'> {
    return { enabled: () => documents.active !== undefined, run: () => documents.active && run(documents.active) };
  }

  /** Opens the search, for the first line of the selection if there is one. */
  function searchEverywhere(): unknown {
    const state = documents.active?.state;
    const selected = state?.sliceDoc(state.selection.main.from, state.selection.main.to) ?? '';
    const [text] = selected.split('\n');
    return useSearch().show(text ? { text } : {});
  }

  const commands: Omit<Command, 'menu'>[] = [
    { id: 'quick-open', title: 'Go to file…', shortcut: 'Mod+P', run: quickOpen },
    { id: 'outline', title: 'Outline…', shortcut: 'Mod+E', ...inEditor(goToSymbol) },
    { id: 'definition', title: 'Go to definition', shortcut: 'F12', ...inEditor(goToDefinition) },
    { id: 'references', title: 'Find references', shortcut: 'Shift+F12', ...inEditor(findReferences) },
    {
      id: 'rename-name',
      title: 'Rename this name…',
      shortcut: 'F2',
      keyWithin: '.cm-editor',
      ...inEditor(renameAtCursor),
    },
    {
      id: 'describe',
      title: 'Describe what is at the cursor',
      shortcut: 'Mod+K',
      ...inEditor(({ language }) => documents.view && language && describeAtCursor(documents.view, language)),
    },
    {
      id: 'find',
      title: 'Find and replace',
      shortcut: 'Mod+F',
      ...inEditor(() => documents.view && openSearchPanel(documents.view)),
    },
    { id: 'search', title: 'Search files and disks', shortcut: 'Mod+Shift+F', run: searchEverywhere },
  ];
  return commands.map((command) => ({ ...command, menu: 'Go' }));
}
