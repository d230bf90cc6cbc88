// Follows one command through the system calls of a booted machine, from the moment that the shell reads it until the
// processes that it starts have ended. Their reads and writes on the console are the run's input and output.
//
// All of this is part of the machine's snapshots, so that the debugger can take a run backwards.
import type { Cpu } from '../../../chips/m6809/cpu';
import { latin1Bytes, latin1Text } from '../../../common/bytes';
import type { Ending, MachinePort } from '../../../common/machine';
import type { Program } from '../../../common/toolchain';
import { ErrorCode, errorLine, errorMeaning } from '../../../formats/os9/errors';
import { Request, Signal, Status } from '../../../formats/os9/requests';
import { describeError } from '../../../toolchains/basic09/errors';
import type { CocoMachine } from '../coco-machine';
import type { CallListener, SystemCall } from '../kernel/system-call';
import { isDead, type GuestProcess, type KernelTables } from '../kernel/tables';
import { Basic09Console, SHOW_TEXT_SCREEN } from './basic09-console';
import {
  answerWithError,
  answerWithLine,
  bytesWritten,
  characterPath,
  hasFailed,
  holdBack,
  isRead,
  isUserCall,
  isWrite,
  succeed,
  undoFailure,
  type CharacterPath,
  type UserCall,
} from './calls';
import type { Command } from './command';
import { describeNoRoom, NO_ROOM } from './system-parts';
import { ProgramTerminal } from './terminal';

const StandardPath = { input: 0, output: 1, error: 2 } as const;
/** The program that the shell needs for each kind of command, other than the user's own. */
const NEEDED = { packed: 'RunB', source: 'Basic09', load: 'a command', program: undefined } as const;

type Exit = Ending & { reason: 'exit' };
/** What is to be done when a process's call returns. */
type Errand = { kind: 'read' | 'ready' | 'echo' | 'mute' } | { kind: 'answer'; line: string | undefined };

export class Supervisor implements CallListener {
  readonly terminal: ProgramTerminal;
  phase: 'typing' | 'loading' | 'running' | 'ended' = 'typing';
  ending: Exit | undefined;
  /** The processes that were there at the prompt. Any other is the command's. */
  private readonly bystanders: ReadonlySet<number>;
  /** The device table's entry for the shell's keyboard and screen. */
  private readonly console: number | undefined;
  private readonly basic09: Basic09Console | undefined;
  private readonly errands = new Map<number, Errand & { address: number }>();
  /** The last error that the shell or RunB has met. */
  private error: number | undefined;
  /** What has been typed on the terminal before the program was there to read it. */
  private typedAhead: Uint8Array[] = [];
  readonly #machine: CocoMachine;
  readonly #command: Command;
  readonly #name: string;

  constructor(
    machine: CocoMachine,
    port: MachinePort,
    private readonly shell: GuestProcess,
    command: Command,
    { name, interpreted }: Program,
  ) {
    this.#machine = machine;
    this.#command = command;
    this.#name = name;
    this.terminal = new ProgramTerminal(port, machine);
    this.basic09 = interpreted && command.basic09 && new Basic09Console(interpreted.units, command.basic09);
    const { tables } = this;
    this.bystanders = new Set(tables.processes().map(({ id }) => id));
    this.console = characterPath(tables, shell, StandardPath.input)?.device;
    // Nobody is there to press a key after each page.
    for (const path of Object.values(StandardPath)) characterPath(tables, shell, path)?.setOption('PAU', 0);
  }

  /** Whether the user's own code has yet to start. */
  get isStarting(): boolean {
    if (this.phase === 'running') return this.basic09?.isRunning === false;
    return this.phase !== 'ended';
  }

  /** Whether the command only loads a module, such as a driver. */
  get isOnlyLoading(): boolean {
    return this.#command.kind === 'load';
  }

  describeEnd({ status, message }: Exit): string {
    if (message !== undefined) return message;
    if (status === 0) return `${this.#name} ${this.isOnlyLoading ? 'has been loaded' : 'has ended'}.`;
    const meaning = errorMeaning(status);
    const subject = this.isOnlyLoading ? `"${this.#command.line}"` : this.#name;
    return `${subject} has ended with status ${status}${meaning === undefined ? '' : ` (${meaning})`}.`;
  }

  receive(bytes: Uint8Array): void {
    if (this.isStarting && !this.terminal.isPiped) this.typedAhead.push(bytes);
    else if (this.phase !== 'ended') this.terminal.receive(bytes);
  }

  onCall(call: SystemCall): void {
    const { process, request } = call;
    if (!process || this.phase === 'typing' || this.phase === 'ended') return;
    // The kernel makes this call itself for a process that it kills.
    if (request === Request.F$Exit && !this.bystanders.has(process.id)) return this.noteExit(process, call.registers.b);
    if (!isUserCall(call)) return;
    if (process.id === this.shell.id) this.hearShell(call);
    else if (!this.bystanders.has(process.id)) this.hearProgram(call);
  }

  onReturn(call: SystemCall): void {
    if (this.phase === 'ended' || !isUserCall(call)) return;
    const { cpu } = this.#machine.board.mpu;
    const { id } = call.process;
    if (id === this.shell.id) return this.returnToShell(call, cpu);
    const errand = this.errands.get(id);
    // A signal's handler may make calls of its own before the call that it has interrupted returns.
    if (!errand || errand.address !== call.address) return;
    this.errands.delete(id);
    this.runErrand(errand, call, cpu);
  }

  private get tables(): KernelTables {
    return this.#machine.kernel.uncheckedTables();
  }

  /** The line is typed so that it shows on the screen, but the keyboard has no way to make some characters. */
  private returnToShell(call: UserCall, cpu: Cpu): void {
    if (this.phase === 'typing' && isRead(call) && !hasFailed(cpu)) {
      const isLine = call.request === Request.I$ReadLn;
      if (isLine) answerWithLine(call, cpu, this.#command.line);
      if (isLine || latin1Text(call.memory.read(call.registers.x, cpu.y)).endsWith('\r')) this.phase = 'loading';
    } else if (this.phase === 'loading' && call.request === Request.F$Fork && !hasFailed(cpu)) this.noteStart();
  }

  /** A shell that turns to its keyboard again without having started anything has given up on the command. */
  private hearShell(call: UserCall): void {
    // A short command of a `load` line may have ended even before the shell has heard that it started.
    if (this.phase !== 'loading' && !this.isOnlyLoading) return;
    const { request, registers } = call;
    if (request === Request.F$PErr) this.error = registers.b;
    const asksForSignal = request === Request.I$SetStt && registers.b === Status.SSig;
    if ((isRead(call) || asksForSignal) && this.consolePath(call, registers.a)) this.end(this.failureToStart());
  }

  private hearProgram(call: UserCall): void {
    const { process, request, registers } = call;
    if (this.phase === 'loading') this.noteStart();
    const verdict = process.parent === this.shell.id ? this.basic09?.judge(call) : undefined;
    // Basic09's banner and prompts would spoil what the program has drawn.
    const isMuted = verdict?.kind === 'console' && isWrite(call);
    if (verdict?.kind === 'answer' || isMuted) {
      holdBack(call, this.#machine.board.mpu.cpu);
      this.awaitReturn(call, verdict.kind === 'answer' ? verdict : { kind: 'mute' });
    }
    if (verdict && verdict.kind !== 'program') return;
    if (this.typedAhead.length > 0) for (const bytes of this.typedAhead.splice(0)) this.terminal.receive(bytes);

    if (request === Request.F$PErr) this.hearError(call);
    else if (isWrite(call)) this.hearWrite(call);
    else if (isRead(call)) this.hearRead(call);
    else if (request === Request.I$GetStt && registers.b === Status.Ready && this.terminal.isPiped) {
      if (this.consolePath(call, registers.a)) this.awaitReturn(call, { kind: 'ready' });
    }
  }

  /** RunB does not always fail after it has printed an error. */
  private hearError(call: UserCall): void {
    if (this.#command.kind === 'packed' && call.process.parent === this.shell.id) this.error = call.registers.b;
    else if (this.consolePath(call, StandardPath.error))
      this.terminal.write('error', latin1Bytes(errorLine(call.registers.b)), true);
  }

  private hearWrite(call: UserCall): void {
    const { a: path } = call.registers;
    if (!this.consolePath(call, path)) return;
    const bytes = bytesWritten(call);
    if (this.#command.kind !== 'program' && latin1Text(bytes) === SHOW_TEXT_SCREEN) return;
    this.terminal.write(path === StandardPath.error ? 'error' : 'output', bytes, call.request === Request.I$WritLn);
  }

  private hearRead(call: UserCall): void {
    const path = this.consolePath(call, call.registers.a);
    if (path && this.terminal.isPiped) {
      holdBack(call, this.#machine.board.mpu.cpu);
      this.awaitReturn(call, { kind: 'read' });
    } else if (path?.option('EKO')) {
      this.terminal.beginEcho();
      this.awaitReturn(call, { kind: 'echo' });
    }
  }

  private awaitReturn({ process, address }: UserCall, errand: Errand): void {
    this.errands.set(process.id, { ...errand, address });
  }

  private runErrand(errand: Errand, call: UserCall, cpu: Cpu): void {
    const { terminal } = this;
    if (errand.kind !== 'echo' && errand.kind !== 'ready') undoFailure(call, cpu);
    switch (errand.kind) {
      case 'answer':
        if (errand.line === undefined) answerWithError(cpu, ErrorCode.EOF);
        else answerWithLine(call, cpu, errand.line);
        break;
      case 'mute':
        succeed(cpu, bytesWritten(call).length);
        break;
      case 'echo':
        terminal.endEcho(call.memory.read(call.registers.x, hasFailed(cpu) ? 0 : cpu.y));
        break;
      case 'ready':
        if (!terminal.serveReady(cpu)) this.#machine.pauseSoon();
        break;
      case 'read':
        if (terminal.serveRead(call, cpu)) break;
        // The process makes the same call again when there is more input.
        cpu.pc = call.address;
        this.#machine.pauseSoon();
    }
  }

  private consolePath({ process }: UserCall, number: number): CharacterPath | undefined {
    const path = characterPath(this.tables, process, number);
    return path?.device === this.console ? path : undefined;
  }

  private noteStart(): void {
    this.phase = 'running';
    this.error = undefined;
    if (this.#command.kind === 'program') this.repayLoans();
  }

  private repayLoans(): void {
    for (const [lsn, bytes] of this.#command.loans) this.#machine.drives.write(0, lsn, bytes);
  }

  /** A pipeline has ended when all of its processes have. */
  private noteExit(process: GuestProcess, status: number): void {
    this.errands.delete(process.id);
    const isCommand = ({ id, parent }: GuestProcess): boolean => parent === this.shell.id && !this.bystanders.has(id);
    const isLeft = (other: GuestProcess): boolean => other.id !== process.id && isCommand(other) && !isDead(other);
    if (!isCommand(process) || this.tables.processes().some(isLeft)) return;
    if (this.isOnlyLoading && status === 0) {
      // The line may have further commands, and is over when the shell turns to its keyboard.
      this.phase = 'loading';
      return;
    }
    if (this.isOnlyLoading && NO_ROOM.includes(status))
      return this.end({ reason: 'exit', status, message: describeNoRoom(this.#name, status) });
    const code = this.error ?? status;
    const isExplained = this.#command.kind === 'packed' && code > Signal.Intrpt;
    const message = isExplained ? `${this.#name}: ${describeError(code)}` : undefined;
    this.end(this.basic09?.ending ?? { reason: 'exit', status: code, message });
  }

  private failureToStart(): Exit {
    const { error } = this;
    const { kind, line } = this.#command;
    if (kind === 'load' && error === undefined) return { reason: 'exit', status: 0, message: this.#command.remark };
    const isMissing = error === ErrorCode.PNNF || error === ErrorCode.MNF || error === ErrorCode.NEMod;
    if (isMissing && NEEDED[kind]) {
      const needed = kind === 'load' ? `${NEEDED[kind]} of "${line}"` : NEEDED[kind];
      const message = `${this.#name} needs ${needed}, which the system disk lacks. Use a disk that has it in CMDS`;
      return { reason: 'exit', status: error, message };
    }
    const cause = error === undefined ? '' : `: error ${error}, ${errorMeaning(error) ?? 'unknown'}`;
    return { reason: 'exit', status: error ?? 1, message: `the booted system's shell could not run "${line}"${cause}` };
  }

  private end(ending: Exit): void {
    if (this.#command.kind !== 'program' || this.phase === 'loading') this.repayLoans();
    this.phase = 'ended';
    this.ending = ending;
    this.#machine.pauseSoon();
  }
}
