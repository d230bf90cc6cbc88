export interface Command {
  id: string;
  menu: 'File' | 'Go' | 'Run' | 'Debug' | 'Disk' | 'View' | 'Help';
  title: string;
  icon?: string;
  /** Such as `Mod+Shift+P`, where Mod is Command on a Mac and Ctrl elsewhere. */
  shortcut?: string;
  enabled?(): boolean;
  run(): unknown;
}

export const isMac = navigator.userAgent.includes('Mac');

export function isEnabled(command: Command): boolean {
  return command.enabled?.() ?? true;
}

export function shortcutText({ shortcut = '' }: Command): string {
  return shortcut.replace('Mod', isMac ? '⌘' : 'Ctrl');
}

export function shortcutOf(event: KeyboardEvent): string {
  // A Cyrillic or Greek layout has its shortcuts where the Latin letters would be.
  const typed = /^[^ -~]$/.test(event.key) ? event.code.replace('Key', '') : event.key;
  const key = typed.length === 1 ? typed.toUpperCase() : typed.replace('Arrow', '');
  return [(isMac ? event.metaKey : event.ctrlKey) && 'Mod', event.altKey && 'Alt', event.shiftKey && 'Shift', key]
    .filter(Boolean)
    .join('+');
}
