// One session as the page sees it: its state, its terminals, its screen and its trace. The machine itself runs in
// the host. Each terminal has a channel, which is its device's id. A session keeps its id, and so its tab, when a later
// run takes its place.
import { markRaw, shallowRef } from 'vue';
import { DISPLAY, MAIN_TERMINAL } from '@core/common/devices';
import type { MachineNotice } from '@core/common/machine';
import type { MachineState } from '@main/host/api';
import { Monitor } from '../screen/monitor';
import { RESET, Screen } from './screen';

const MAX_TRACE_LINES = 10_000;

interface Remark {
  text: string;
  isFault: boolean;
}

/** Returns the line that the terminal shows when a program has ended. */
function describeEnding(state: MachineState & { running: false }): Remark {
  const { name = 'The program', ending, statusMeaning } = state;
  if (!ending || ending.reason === 'stopped') return { text: `${name} was stopped.`, isFault: false };
  if (ending.reason === 'fault') return { text: `${name} crashed: ${ending.message}`, isFault: true };
  if (ending.status === 0) return { text: ending.message ? `${ending.message}.` : `${name} ended.`, isFault: false };
  const meaning = statusMeaning ? ` (${statusMeaning})` : '';
  return { text: ending.message ?? `${name} ended with status ${ending.status}${meaning}.`, isFault: true };
}

export class Session {
  readonly screens = new Map<string, Screen>();
  /** The titles of the terminals other than the main one, which goes by the program's name. */
  readonly titles = new Map<string, string>();
  readonly trace = shallowRef<string[]>([]);
  /** What the machine has last told the user in this run. */
  readonly notice = shallowRef<MachineNotice>();
  /** How a machine that has its own screen has ended. It has no terminal on which to say so. */
  readonly ending = shallowRef<Remark>();
  private ownMonitor: Monitor | undefined;
  private readonly currentState = shallowRef<MachineState>({ running: false });

  constructor(readonly id: number) {
    markRaw(this);
  }

  get state(): MachineState {
    return this.currentState.value;
  }

  /** Only a machine that has its own screen has a monitor. */
  get monitor(): Monitor | undefined {
    if (!this.state.screen) return undefined;
    this.ownMonitor ??= new Monitor(this.id);
    return this.ownMonitor;
  }

  /** The channel of the tab that stands for the whole session. */
  get mainChannel(): string {
    return this.state.screen ? DISPLAY : MAIN_TERMINAL;
  }

  /** Takes a new state from the host. If the program has ended, the main terminal says how. */
  update(state: MachineState): void {
    if (!state.running && this.state.running) this.remarkEnding(state);
    this.currentState.value = state;
  }

  /** Says on the main terminal how the program has ended. Under the debugger, the session goes on after that. */
  remarkEnding(state: MachineState & { running: false }): void {
    const remark = describeEnding({ name: this.state.name, ...state });
    if (this.monitor) this.ending.value = remark;
    else void this.screen(MAIN_TERMINAL).remark(remark.text, remark.isFault);
  }

  dismissNotice(): void {
    this.notice.value = undefined;
  }

  screen(channel: string): Screen {
    const screen = this.screens.get(channel) ?? new Screen(this.id, channel);
    this.screens.set(channel, screen);
    return screen;
  }

  titleOf(channel: string): string {
    if (channel === this.mainChannel) return this.state.name ?? 'Terminal';
    return this.titles.get(channel) ?? channel;
  }

  addToTrace(lines: readonly string[]): void {
    if (lines.length > 0) this.trace.value = [...this.trace.value, ...lines].slice(-MAX_TRACE_LINES);
  }

  /** Makes ready for a new run. The main terminal is the only one that stays. */
  reset(): void {
    for (const channel of this.screens.keys()) if (channel !== MAIN_TERMINAL) this.dropScreen(channel);
    this.trace.value = [];
    this.notice.value = undefined;
    this.ending.value = undefined;
    void this.screens.get(MAIN_TERMINAL)?.write(RESET);
  }

  dispose(): void {
    this.ownMonitor?.dispose();
    for (const channel of this.screens.keys()) this.dropScreen(channel);
  }

  private dropScreen(channel: string): void {
    this.screens.get(channel)?.dispose();
    this.screens.delete(channel);
  }
}
