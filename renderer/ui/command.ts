// What a command is, and how its keyboard shortcut is written and recognised. A command is anything that the user can
// ask for by a menu, a button, a key or the palette; workbench/commands.ts lists them all.
export interface Command {
  id: string;
  menu: 'File' | 'Go' | 'Run' | 'Debug' | 'Disk' | 'View' | 'Help';
  title: string;
  icon?: string;
  /** The keys, as in `Mod+Shift+P`, where Mod is Command on a Mac and Ctrl elsewhere. */
  shortcut?: string;
  /** The keys work only while the focus is within an element that this selector matches. */
  keyWithin?: string;
  /** A command without this is always enabled. */
  enabled?(): boolean;
  run(): unknown;
}

export const isMac = navigator.userAgent.includes('Mac');

export function isEnabled(command: Command): boolean {
  return command.enabled?.() ?? true;
}

export function shortcutText({ shortcut = '' }: Pick<Command, 'shortcut'>): string {
  return shortcut.replace('Mod', isMac ? '⌘' : 'Ctrl');
}

/** Writes a key press in the form of a command's `shortcut`, so that the two can be compared. */
export function shortcutOf(event: KeyboardEvent): string {
  // A Cyrillic or Greek layout has its shortcuts where the Latin letters would be.
  const typed = /^[^ -~]$/.test(event.key) ? event.code.replace('Key', '') : event.key;
  const key = typed.length === 1 ? typed.toUpperCase() : typed.replace('Arrow', '');
  const modifiers: string[] = [];
  if (isMac ? event.metaKey : event.ctrlKey) modifiers.push('Mod');
  if (event.altKey) modifiers.push('Alt');
  if (event.shiftKey) modifiers.push('Shift');
  return [...modifiers, key].join('+');
}
