// Boots a system until its shell waits for a command.
//
// Nothing on the screen says when that is: a prompt may be any text, or be drawn in a graphics window. So whenever the
// guest comes to rest, Enter is pressed, and the system calls show who has read it. If a shell has, the machine is put
// back to just before the key. If another program has, as `setime` does after "Time ?", the boot goes on.
import { KEYBOARD } from '../../../common/devices';
import { isEnding } from '../../../common/machine';
import { UserError } from '../../../common/user-error';
import type { CocoMachine } from '../coco-machine';
import { moduleAt } from '../kernel/modules';
import type { SystemCall } from '../kernel/system-call';
import type { GuestProcess } from '../kernel/tables';
import { characterPath, hasFailed, isRead, isUserCall } from './calls';

export const FRAMES_PER_SECOND = 60;
export const MAX_BOOT_SECONDS = 120;
/** A program that has taken Enter this often is no part of a startup. */
const MAX_ANSWERS = 12;
/** A guest that never rests, because of a program in the background, is tried this often all the same. */
const TRIAL_INTERVAL_FRAMES = 180;
const IDLE_TRIAL_INTERVAL_FRAMES = 30;
/** A key has been read within this time, if anybody is waiting for one. */
const TRIAL_FRAMES = 20;
const SLICE_CYCLES = 15_000;
/** Multi-Vue's desktop, GShell, takes no commands. */
const SHELL_NAME = /^(?!gshell).*shell/i;

export interface Prompt {
  /** The id of the shell's process. */
  shell: number;
  /** The size of the shell's buffer for a line. */
  lineBytes: number;
}

function programOf({ memory, module }: GuestProcess): string | undefined {
  return moduleAt(memory, module)?.name;
}

/** Takes the machine through the start of a boot, in which no key is tried and so nothing is undone. */
type Prelude = (runFrame: () => void) => void;

export function bootToPrompt(machine: CocoMachine, diskName: string, prelude?: Prelude): Prompt {
  return new PromptSearch(machine, diskName).run(prelude);
}

class PromptSearch {
  /** Who has read from the keyboard in the present trial. */
  private reader: (Prompt & { isShell: boolean }) | undefined;

  constructor(
    private readonly machine: CocoMachine,
    private readonly diskName: string,
  ) {}

  run(prelude?: Prelude): Prompt {
    const stopListening = this.machine.kernel.listen({ onReturn: (call, cpu) => hasFailed(cpu) || this.hear(call) });
    try {
      prelude?.(() => this.runFrames(1));
      return this.search();
    } finally {
      stopListening();
    }
  }

  private search(): Prompt {
    const { machine } = this;
    let answers = 0;
    while (answers < MAX_ANSWERS && machine.board.frames < MAX_BOOT_SECONDS * FRAMES_PER_SECOND) {
      this.runUntilAtRest();
      const before = machine.snapshot();
      const reader = this.pressEnter();
      if (!reader || reader.isShell) before.restore();
      else answers++;
      if (reader?.isShell) return { shell: reader.shell, lineBytes: reader.lineBytes };
    }
    throw this.noShell();
  }

  private runUntilAtRest(): void {
    const { machine } = this;
    this.runFrames(IDLE_TRIAL_INTERVAL_FRAMES);
    let busyFrames = 0;
    while (machine.activity() !== 'idle' && busyFrames < TRIAL_INTERVAL_FRAMES) {
      if (machine.board.frames >= MAX_BOOT_SECONDS * FRAMES_PER_SECOND) return;
      this.runFrames(1);
      busyFrames = machine.activity() === 'hurrying' ? 0 : busyFrames + 1;
    }
  }

  private pressEnter(): PromptSearch['reader'] {
    this.reader = undefined;
    this.machine.input({ device: KEYBOARD, kind: 'press', keys: ['ENTER'] });
    for (let frame = 0; frame < TRIAL_FRAMES && !this.hasBeenRead(); frame++) this.runFrames(1);
    return this.reader;
  }

  private hasBeenRead(): boolean {
    return this.reader !== undefined;
  }

  private hear(call: SystemCall): void {
    if (this.reader || !isRead(call) || !isUserCall(call)) return;
    const { process, registers } = call;
    if (!characterPath(this.machine.kernel.uncheckedTables(), process, registers.a)) return;
    // A shell that edits its own line reads a key at a time, and does not say how long a line may be.
    const lineBytes = registers.y > 1 ? registers.y : Infinity;
    this.reader = { shell: process.id, lineBytes, isShell: SHELL_NAME.test(programOf(process) ?? '') };
  }

  private runFrames(count: number): void {
    const { machine } = this;
    const last = machine.board.frames + count;
    while (machine.board.frames < last) {
      const pause = machine.run(SLICE_CYCLES);
      if (isEnding(pause)) throw new UserError(pause.message ?? `${this.diskName} stopped before it gave a prompt`);
    }
  }

  private noShell(): UserError {
    const processes = this.machine.kernel.tables()?.processes() ?? [];
    const names = processes.flatMap((process) => (process.isSystem ? [] : (programOf(process) ?? [])));
    const program = names.findLast((name) => !SHELL_NAME.test(name) && !/^(sysgo|cc3go)$/i.test(name));
    const instead = program === undefined ? '' : `: it starts ${program} instead`;
    return new UserError(
      `${this.diskName} never gives a shell's prompt${instead}. A program can run only on a system that does. ` +
        'Use a plain system disk, with this one in the next drive if the program needs its files.',
    );
  }
}
