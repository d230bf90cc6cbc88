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

const isMac = navigator.userAgent.includes('Mac');

export function isEnabled(command: Command): boolean {
  return command.enabled?.() ?? true;
}

export function shortcutText({ shortcut = '' }: Command): string {
  return shortcut.replace('Mod', isMac ? '⌘' : 'Ctrl');
}

export function shortcutOf(event: KeyboardEvent): string {
  const key = event.key.length === 1 ? event.key.toUpperCase() : event.key.replace('Arrow', '');
  return [(isMac ? event.metaKey : event.ctrlKey) && 'Mod', event.altKey && 'Alt', event.shiftKey && 'Shift', key]
    .filter(Boolean)
    .join('+');
}
