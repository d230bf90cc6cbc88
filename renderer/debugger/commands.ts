// The commands of the Debug menu, with their keys, and the prompts that they and the debugger's views open.
import type { Place } from '@core/common/diagnostics';
import { REPLAYING_MOVES, type MOVES } from '@core/debugger/moves';
import { useBuild } from '../build/build';
import { useDocuments } from '../editor/documents';
import { nameAtCursor } from '../editor/navigation';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import { isMac, type Command } from '../ui/command';
import { prompt } from '../ui/dialogs';
import { useBootedSources } from './booted-sources';
import { useDebugging } from './debugging';
import { useRadix } from './radix';

type DebugCommand = Omit<Command, 'menu'>;

type Step = (typeof MOVES)[number];

/** Each of these commands makes the move that is its id, and is offered only while the program is paused. */
const STEPS: { id: Step; title: string; shortcut: string; icon?: string }[] = [
  { id: 'continue', title: 'Continue', shortcut: 'F5', icon: 'debug-continue' },
  { id: 'over', title: 'Step over', shortcut: 'F10', icon: 'debug-step-over' },
  { id: 'into', title: 'Step into', shortcut: 'F11', icon: 'debug-step-into' },
  { id: 'out', title: 'Step out', shortcut: 'Shift+F11', icon: 'debug-step-out' },
  { id: 'instruction', title: 'Step one instruction', shortcut: 'Alt+F11', icon: 'chevron-right' },
  { id: 'instructionOver', title: 'Step over one instruction', shortcut: 'Alt+F10' },
  { id: 'backInstruction', title: 'Step back one instruction', shortcut: 'Alt+F7', icon: 'chevron-left' },
  { id: 'back', title: 'Step back', shortcut: 'F7', icon: 'debug-step-back' },
  { id: 'reverse', title: 'Continue backwards', shortcut: 'Shift+F7', icon: 'debug-reverse-continue' },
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

/** Asks for a variable or an address, and suggests the name at the editor's cursor. */
function askForMemory(
  title: string,
  action: string,
  submit: (expression: string) => Promise<unknown>,
): Promise<unknown> {
  const { active } = useDocuments();
  return prompt({ title, action, submit, label: 'Variable or address', initial: active && nameAtCursor(active) });
}

export function restart(): Promise<void> {
  const { debugged } = useMachine();
  if (debugged?.state.origin !== 'boot') return useBuild().runAgain('debug');
  return useBootedSources().boot(() => host.resetMachine(debugged.id));
}

export function debugCommands(): Command[] {
  const commands = [...startCommands(), ...moveCommands(), ...breakpointCommands(), ...memoryCommands()];
  return commands.map((command) => ({ ...command, menu: 'Debug' }));
}

function isPaused(): boolean {
  return useDebugging().view !== undefined;
}

/** From the end of a run, the only way is back. */
function canMove(kind: Step | 'runTo'): boolean {
  const { view } = useDebugging();
  return view !== undefined && (!view.end || REPLAYING_MOVES.includes(kind));
}

/** Where the editor shows the caller of a library's routine, a step is a step in that caller. */
function moveFor(step: Step): Step {
  const { isInLibrary, place } = useDebugging();
  if (isInLibrary && step === 'back') return 'backToSource';
  return isInLibrary && place && (step === 'over' || step === 'into') ? 'toSource' : step;
}

/** Tells whether the tab in front is a source that can be edited, and so can have breakpoints. */
function isInSource(): boolean {
  const { active } = useDocuments();
  return active?.isSource === true && !active.isReadOnly;
}

function placeOfCursor(): Place {
  const { active, cursor } = useDocuments();
  return { file: active?.path ?? '', line: cursor?.line ?? 1 };
}

function startCommands(): DebugCommand[] {
  const build = useBuild();
  const canStart = (): boolean => build.canRun && !build.report?.isText;
  return [
    {
      id: 'debug',
      title: 'Debug',
      icon: 'debug-alt',
      // On a Mac, Command+F5 belongs to VoiceOver.
      shortcut: isMac ? 'Alt+F5' : 'Mod+F5',
      enabled: canStart,
      run: () => build.run('debug'),
    },
    { id: 'profile', title: 'Run with a profile', enabled: canStart, run: () => build.run('profile') },
    {
      id: 'restart',
      title: 'Restart',
      icon: 'debug-restart',
      shortcut: 'Mod+Shift+F5',
      enabled() {
        const origin = useMachine().debugged?.state.origin;
        return origin === 'boot' || (canStart() && origin === 'run');
      },
      run: restart,
    },
    {
      id: 'repeat',
      title: 'Go back from the end of the last run',
      enabled() {
        const { state } = useMachine();
        const isOfEntry = state.origin === 'run' && state.name === build.report?.name;
        return canStart() && isOfEntry && !state.running && state.canRepeat === true;
      },
      run: () => build.runAgain('repeat'),
    },
  ];
}

function moveCommands(): DebugCommand[] {
  const debugging = useDebugging();
  return [
    {
      id: 'pause',
      title: 'Pause',
      icon: 'debug-pause',
      shortcut: 'F6',
      enabled: () => debugging.isActive && !isPaused(),
      run: () => debugging.move({ kind: 'pause' }),
    },
    ...STEPS.map((step) => ({
      ...step,
      enabled: () => canMove(step.id),
      run: () => debugging.move({ kind: moveFor(step.id) }),
    })),
    {
      id: 'run-to',
      title: 'Run to the cursor',
      shortcut: 'Mod+F10',
      enabled: () => canMove('runTo') && isInSource(),
      run: () => debugging.move({ kind: 'runTo', place: placeOfCursor() }),
    },
  ];
}

function breakpointCommands(): DebugCommand[] {
  const debugging = useDebugging();
  return [
    {
      id: 'breakpoint',
      title: 'Set or clear a breakpoint',
      shortcut: 'F9',
      enabled: isInSource,
      run: () => debugging.toggle(placeOfCursor()),
    },
    {
      id: 'condition',
      title: 'Breakpoint with a condition…',
      shortcut: 'Shift+F9',
      enabled: isInSource,
      run: () => askForCondition(placeOfCursor()),
    },
    {
      id: 'clear-breakpoints',
      title: 'Clear all breakpoints',
      enabled: () => debugging.breakpoints.length > 0,
      run: () => debugging.replace([]),
    },
  ];
}

function memoryCommands(): DebugCommand[] {
  const debugging = useDebugging();
  const watch = (expression: string): Promise<unknown> => host.setWatched(expression, debugging.frame, true);
  const goToLastWrite = (expression: string): Promise<unknown> =>
    debugging.move({ kind: 'lastWrite', expression, frame: debugging.frame });
  return [
    {
      id: 'watchpoint',
      title: 'Stop when memory is written…',
      enabled: isPaused,
      run: () => askForMemory('Stop when it is written', 'Watch', watch),
    },
    {
      id: 'last-write',
      title: 'Who last wrote this?…',
      enabled: isPaused,
      run: () => askForMemory('Who last wrote this?', 'Go back', goToLastWrite),
    },
    { id: 'hex', title: 'Turn hexadecimal values on or off', run: () => (useRadix().isAllHex = !useRadix().isAllHex) },
  ];
}
