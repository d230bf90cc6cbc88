import type { Place } from '@core/common/diagnostics';
import type { MOVES } from '@core/debugger/debugger';
import { useBuild } from '../build/build';
import { useDocuments } from '../editor/documents';
import { nameAtCursor } from '../editor/navigation';
import { host } from '../host';
import { isMac, type Command } from '../ui/command';
import { prompt } from '../ui/dialogs';
import { useDebugging } from './debugging';

const STEPS: [kind: (typeof MOVES)[number], title: string, shortcut: string, icon?: string][] = [
  ['continue', 'Continue', 'F5', 'debug-continue'],
  ['over', 'Step over', 'F10', 'debug-step-over'],
  ['into', 'Step into', 'F11', 'debug-step-into'],
  ['out', 'Step out', 'Shift+F11', 'debug-step-out'],
  ['instruction', 'Step one instruction', 'Alt+F11', 'chevron-right'],
  ['instructionOver', 'Step over one instruction', 'Alt+F10'],
  ['backInstruction', 'Step back one instruction', 'Alt+F7', 'chevron-left'],
  ['back', 'Step back', 'F7', 'debug-step-back'],
  ['reverse', 'Continue backwards', 'Shift+F7', 'debug-reverse-continue'],
];

export function askForCondition(place: Place): Promise<unknown> {
  const debugging = useDebugging();
  return prompt({
    title: `Breakpoint on line ${place.line}`,
    label: 'Stop if',
    action: 'Set',
    initial: debugging.at(place)?.condition,
    submit: (condition) => debugging.set({ ...place, condition }),
  });
}

export function askForValue(expression: string, initial: string): Promise<unknown> {
  return prompt({
    title: `Change ${expression}`,
    label: 'New value',
    action: 'Change',
    initial,
    submit: (text) => host.assign(expression, useDebugging().frame, text),
  });
}

export function debugCommands(): Command[] {
  const [debugging, build, documents] = [useDebugging(), useBuild(), useDocuments()];
  const isPaused = (): boolean => debugging.view !== undefined;
  const canStart = (): boolean => build.entry !== undefined && !build.report?.isText;
  const inSource = (): boolean => documents.active?.isSource === true && !documents.active.kind;
  const here = (): Place => ({ file: documents.active?.path ?? '', line: documents.cursor?.line ?? 1 });
  const askForMemory = (
    title: string,
    action: string,
    submit: (expression: string) => Promise<unknown>,
  ): Promise<unknown> =>
    prompt({
      title,
      action,
      submit,
      label: 'Variable or address',
      initial: documents.active && nameAtCursor(documents.active),
    });
  const own: Omit<Command, 'menu'>[] = [
    {
      id: 'debug',
      title: 'Debug',
      icon: 'debug-alt',
      // Command+F5 is VoiceOver's.
      shortcut: isMac ? 'Alt+F5' : 'Mod+F5',
      enabled: canStart,
      run: () => build.run('debug'),
    },
    { id: 'profile', title: 'Run with a profile', enabled: canStart, run: () => build.run('profile') },
    {
      id: 'pause',
      title: 'Pause',
      icon: 'debug-pause',
      shortcut: 'F6',
      enabled: () => debugging.isActive && !isPaused(),
      run: () => debugging.move({ kind: 'pause' }),
    },
    ...STEPS.map(([kind, title, shortcut, icon]) => ({
      id: kind,
      title,
      shortcut,
      icon,
      enabled: isPaused,
      run: () => debugging.move({ kind }),
    })),
    {
      id: 'run-to',
      title: 'Run to the cursor',
      shortcut: 'Mod+F10',
      enabled: () => isPaused() && inSource(),
      run: () => debugging.move({ kind: 'runTo', place: here() }),
    },
    {
      id: 'breakpoint',
      title: 'Set or clear a breakpoint',
      shortcut: 'F9',
      enabled: inSource,
      run: () => debugging.toggle(here()),
    },
    {
      id: 'condition',
      title: 'Breakpoint with a condition…',
      shortcut: 'Shift+F9',
      enabled: inSource,
      run: () => askForCondition(here()),
    },
    {
      id: 'clear-breakpoints',
      title: 'Clear all breakpoints',
      enabled: () => debugging.breakpoints.length > 0,
      run: () => debugging.replace([]),
    },
    {
      id: 'watchpoint',
      title: 'Stop when memory is written…',
      enabled: isPaused,
      run: () =>
        askForMemory('Stop when it is written', 'Watch', (expression) =>
          host.setWatched(expression, debugging.frame, true),
        ),
    },
    {
      id: 'last-write',
      title: 'Who last wrote this?…',
      enabled: isPaused,
      run: () =>
        askForMemory('Who last wrote this?', 'Go back', (expression) =>
          debugging.move({ kind: 'lastWrite', expression, frame: debugging.frame }),
        ),
    },
  ];
  return own.map((command) => ({ ...command, menu: 'Debug' }));
}
