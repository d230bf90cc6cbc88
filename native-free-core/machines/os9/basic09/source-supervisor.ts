// Works Basic09's console on the user's behalf, so that only the program itself is seen and heard.
//
//   loading    "load" for each procedure, whose lines are served from memory
//   running    "run main(arguments)"
//   listing    after an error: "q" to leave the debugger, and "list*" to learn the offset of each line
//
// Basic09 makes all its console's writes from one place in its code and all its reads from another, and PRINT and INPUT
// have places of their own. The banner and the first prompt show where the console's are, in any edition.
import { CR, characterByte } from '../../../common/text';
import { baseName } from '../../../common/source-files';
import type { Ending } from '../../../common/machine';
import { errorLine, Os9Error } from '../../../formats/os9/errors';
import { Signal, type RequestName } from '../../../formats/os9/requests';
import { textOf } from '../../../toolchains/basic09/lines';
import { hasPause, type Procedure } from '../../../toolchains/basic09/procedures';
import {
  diagnosticsOf,
  loadingReport,
  procedureAtBreak,
  runningReport,
  type Report,
} from '../../../toolchains/basic09/reports';
import type { Call } from '../kernel/calls/call';
import { withPathlist } from '../kernel/calls/io-calls';
import { NullPath } from '../kernel/io/null-path';
import { addPath, StandardPath } from '../kernel/io/path-table';
import type { Kernel } from '../kernel/kernel';
import { BLOCKED, type Blocked, type Process } from '../kernel/process';
import type { Supervisor } from '../kernel/startup';
import {
  causeOf,
  HeldScreenCode,
  HeldText,
  isInterpreterCall,
  isKeyboardSignal,
  isTidying,
  lineBeingWritten,
  SHOW_TEXT_SCREEN,
} from './interpreter-calls';

const DEBUGGER_PROMPT = 'D:';
/** This is printed when a command has ended. */
const READY = new RegExp(`${SHOW_TEXT_SCREEN}?Ready\rB:$`);

export class SourceSupervisor implements Supervisor {
  ending: Ending | undefined;
  private phase: 'loading' | 'running' | 'failed' | 'listing' = 'loading';
  /** The addresses from which the console makes its calls. */
  private readonly console: { write?: number; read?: number } = {};
  /** What the console has written and nobody has seen. While the program runs, it may turn out to be TRON's trace. */
  private readonly heard = new HeldText(StandardPath.error);
  private readonly screenRequest = new HeldScreenCode();
  private readonly reports: Report[] = [];
  /** The index of the procedure that is being loaded, and of the last of its lines to be read. Its heading is -1. */
  private procedureIndex = -1;
  private lineIndex = -1;
  private sourcePath: number | undefined;
  /** Whether the console's read has been left to the user, who is in the debugger. */
  private isUserTyping = false;
  /** The quit key ends a program without a word. It has done so unless the program makes another call after it. */
  private wasAborted = false;

  /** The first procedure is the main one. */
  constructor(
    private readonly procedures: readonly Procedure[],
    private readonly runCommand: string,
  ) {}

  serve(process: Process, kernel: Kernel, name: RequestName, call: Call): void | Blocked {
    const { cpu } = process;
    if (name === 'I$WritLn') this.console.write ??= cpu.pc;
    if (name === 'I$ReadLn') this.console.read ??= cpu.pc;

    if (name === 'F$PErr' && isInterpreterCall(process)) return this.hearError(process);
    if (name === 'I$ReadLn' && cpu.pc === this.console.read) {
      return cpu.a === this.sourcePath ? this.readSource(process) : this.answerPrompt(process, kernel, call);
    }
    if (this.phase === 'running') return this.serveRunning(process, kernel, name, call);
    if (name === 'I$WritLn' || name === 'I$Write') return this.hear(process);
    if (name === 'I$Open') return this.openSource(process);
    return call(process, kernel);
  }

  onSignal(signal: number): void {
    this.wasAborted = signal === Signal.Abort;
  }

  private serveRunning(process: Process, kernel: Kernel, name: RequestName, call: Call): void | Blocked {
    if (name === 'I$WritLn' && process.cpu.pc === this.console.write) {
      // Only the last statement that was printed can be the start of an error's report.
      const startsStatement = lineBeingWritten(process).startsWith('*');
      if (startsStatement && this.heard.release(process) === BLOCKED) return BLOCKED;
      return this.hear(process);
    }
    if (!isTidying(name) && this.release(process) === BLOCKED) return BLOCKED;
    if (this.screenRequest.takes(process, name)) return;
    if (!isTidying(name)) this.wasAborted = false;
    return call(process, kernel);
  }

  private release(process: Process): void | Blocked {
    this.reports.length = 0;
    return this.heard.release(process) === BLOCKED ? BLOCKED : this.screenRequest.release(process);
  }

  private hear(process: Process): void {
    const text = lineBeingWritten(process);
    this.heard.text += text;
    process.cpu.y = text.length;
  }

  private hearError(process: Process): void {
    const code = process.cpu.b;
    const { text } = this.heard;
    if (this.phase === 'loading') {
      const procedure = this.procedures[Math.max(this.procedureIndex, 0)];
      this.reports.push(loadingReport(code, text, procedure, this.lineIndex));
    } else if (this.phase === 'running') {
      this.screenRequest.text = '';
      this.reports.push({ ...runningReport(code, text), cause: causeOf(process, code) });
    }
    this.heard.text += errorLine(code);
  }

  /** The path is only a number for Basic09 to read from and to close. */
  private openSource(process: Process): void {
    this.sourcePath = withPathlist(process, () => addPath(process, () => new NullPath()));
    this.lineIndex = -2;
    process.cpu.a = this.sourcePath;
  }

  private readSource(process: Process): void {
    const { name, lines } = this.procedures[this.procedureIndex];
    this.lineIndex++;
    this.heard.text = '';
    if (this.lineIndex >= lines.length) throw new Os9Error('EOF');
    giveLine(process, this.lineIndex < 0 ? `PROCEDURE ${name}` : textOf(lines[this.lineIndex]).trimStart());
  }

  private answerPrompt(process: Process, kernel: Kernel, call: Call): void | Blocked {
    this.sourcePath = undefined;
    if (this.phase === 'running') return this.answerAfterRun(process, kernel, call);
    if (this.phase === 'listing') return this.fail(process, kernel);
    if (this.phase === 'failed') return this.askForListing(process);

    if (this.procedureIndex < this.procedures.length - 1) {
      this.procedureIndex++;
      return this.type(process, 'load source');
    }
    if (this.reports.length > 0) return this.askForListing(process);
    this.phase = 'running';
    this.type(process, this.runCommand);
  }

  /** The program has ended, failed, paused or been interrupted. */
  private answerAfterRun(process: Process, kernel: Kernel, call: Call): void | Blocked {
    if (this.isUserTyping) return this.letUserType(process, kernel, call);
    const { text } = this.heard;
    const isInDebugger = text.endsWith(DEBUGGER_PROMPT);
    const report = this.reports.at(0);
    // An error with no break is the debugger's answer to a mistyped command.
    if (report && (!isInDebugger || text.includes('BREAK: '))) {
      if (isKeyboardSignal(report.code)) return this.end(process, kernel, { reason: 'exit', status: report.code });
      report.procedure = procedureAtBreak(text, this.procedures);
      return this.askForListing(process);
    }
    if (!isInDebugger) {
      if (this.wasAborted) return this.end(process, kernel, { reason: 'exit', status: Signal.Abort });
      this.heard.text = text.replace(READY, '');
      if (this.release(process) === BLOCKED) return BLOCKED;
      return this.end(process, kernel, { reason: 'exit', status: 0 });
    }
    // Only PAUSE and the interrupt key enter the debugger without an error.
    this.screenRequest.text = '';
    if (!this.procedures.some(hasPause)) return this.end(process, kernel, { reason: 'exit', status: Signal.Intrpt });
    if (kernel.setup.port.streams.input !== 'terminal') return this.type(process, 'cont');
    return this.letUserType(process, kernel, call);
  }

  private letUserType(process: Process, kernel: Kernel, call: Call): void | Blocked {
    this.isUserTyping = true;
    if (this.release(process) === BLOCKED || call(process, kernel) === BLOCKED) return BLOCKED;
    this.isUserTyping = false;
  }

  private askForListing(process: Process): void {
    const isInDebugger = this.heard.text.endsWith(DEBUGGER_PROMPT);
    this.phase = isInDebugger ? 'failed' : 'listing';
    this.type(process, isInDebugger ? 'q' : 'list*');
  }

  private type(process: Process, command: string): void {
    this.heard.text = '';
    giveLine(process, command);
  }

  private fail(process: Process, kernel: Kernel): void {
    const diagnostics = diagnosticsOf(this.reports, this.procedures, this.heard.text);
    const [{ file, line, message }] = diagnostics;
    const status = this.reports[0].code || 1;
    this.end(process, kernel, {
      reason: 'exit',
      status,
      message: `${baseName(file)}:${line}: ${message}`,
      diagnostics,
    });
  }

  private end(process: Process, { processes }: Kernel, ending: Ending & { reason: 'exit' }): void {
    this.ending = ending;
    processes.exit(process, ending.status);
  }
}

/** Answers an I$ReadLn. */
function giveLine({ cpu, memory }: Process, text: string): void {
  const bytes = Array.from(text, (character) => characterByte(character) ?? '?'.charCodeAt(0));
  const line = [...bytes, CR].slice(0, cpu.y);
  memory.write(cpu.x, line);
  cpu.y = line.length;
}
