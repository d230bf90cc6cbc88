// Works the console of the booted system's own Basic09, so that only the program itself is heard: it loads each
// procedure from memory, runs the first, and leaves. After an error it asks for a listing, to find the source's line.
//
// Basic09 makes all its console's writes from one place in its code and all its reads from another, and PRINT and INPUT
// have places of their own. The banner and the first prompt show where the console's are.
import { latin1Text } from '../../../common/bytes';
import type { Ending } from '../../../common/machine';
import { baseName } from '../../../common/source-files';
import { errorLine } from '../../../formats/os9/errors';
import { Request, Signal } from '../../../formats/os9/requests';
import { textOf } from '../../../toolchains/basic09/lines';
import { hasPause, type Procedure } from '../../../toolchains/basic09/procedures';
import {
  diagnosticsOf,
  loadingReport,
  procedureAtBreak,
  runningReport,
  type Report,
} from '../../../toolchains/basic09/reports';
import type { SystemCall } from '../kernel/system-call';
import { bytesWritten, isWrite } from './calls';

const DEBUGGER_PROMPT = 'D:';
/** Basic09 writes this code by itself, to leave any graphics screen. */
export const SHOW_TEXT_SCREEN = '\x0e';

/** What a call means. A `line` answers a read, and an undefined one ends the file. */
export type Verdict = { kind: 'program' | 'console' } | { kind: 'answer'; line: string | undefined };

export class Basic09Console {
  ending: (Ending & { reason: 'exit' }) | undefined;
  private phase: 'loading' | 'running' | 'failed' | 'listing' | 'leaving' = 'loading';
  private readonly places: { write?: number; read?: number } = {};
  /** What the console has written since it last read. */
  private heard = '';
  private readonly reports: Report[] = [];
  /** The index of the procedure that is being loaded, and of the last of its lines to be read. Its heading is -1. */
  private procedureIndex = -1;
  private lineIndex = -1;
  readonly #procedures: readonly Procedure[];

  constructor(
    procedures: readonly Procedure[],
    private readonly commands: { load: string; run: string },
  ) {
    this.#procedures = procedures;
  }

  get isRunning(): boolean {
    return this.phase === 'running';
  }

  judge(call: SystemCall): Verdict {
    const { request, address, registers } = call;
    if (request === Request.I$WritLn) this.places.write ??= address;
    if (request === Request.I$ReadLn) this.places.read ??= address;
    if (request === Request.I$ReadLn && address === this.places.read)
      return { kind: 'answer', line: registers.a === 0 ? this.nextCommand() : this.nextSourceLine() };
    if (request === Request.F$PErr) this.hearError(registers.b);
    else if (isWrite(call) && (address === this.places.write || !this.isRunning))
      this.heard += latin1Text(bytesWritten(call));
    else if (this.isRunning) return { kind: 'program' };
    return { kind: 'console' };
  }

  private hearError(code: number): void {
    const procedure = this.#procedures[Math.max(this.procedureIndex, 0)];
    if (this.phase === 'loading') this.reports.push(loadingReport(code, this.heard, procedure, this.lineIndex));
    else if (this.isRunning) this.reports.push(runningReport(code, this.heard));
    this.heard += errorLine(code);
  }

  private nextSourceLine(): string | undefined {
    const { name, lines } = this.#procedures[this.procedureIndex];
    this.lineIndex++;
    this.heard = '';
    if (this.lineIndex >= lines.length) return undefined;
    return this.lineIndex < 0 ? `PROCEDURE ${name}` : textOf(lines[this.lineIndex]).trimStart();
  }

  private nextCommand(): string {
    const { heard } = this;
    this.heard = '';
    const isInDebugger = heard.endsWith(DEBUGGER_PROMPT);
    if (this.phase === 'loading' && this.procedureIndex < this.#procedures.length - 1) {
      this.procedureIndex++;
      this.lineIndex = -2;
      return this.commands.load;
    }
    if (this.phase === 'loading' && this.reports.length === 0) {
      this.phase = 'running';
      return this.commands.run;
    }
    if (this.isRunning && isInDebugger && this.reports.length === 0 && this.#procedures.some(hasPause)) return 'cont';
    if (this.isRunning) this.noteEndOfRun(heard, isInDebugger);
    else if (this.phase === 'listing') this.fail(heard);
    else if (this.phase === 'loading') this.phase = 'failed';

    if (isInDebugger) return 'q';
    if (this.phase !== 'failed') return 'bye';
    this.phase = 'listing';
    return 'list*';
  }

  /** Only PAUSE and the interrupt key enter the debugger without an error. */
  private noteEndOfRun(heard: string, isInDebugger: boolean): void {
    const report = this.reports.at(0);
    if (report && report.code > Signal.Intrpt) {
      report.procedure = procedureAtBreak(heard, this.#procedures);
      this.phase = 'failed';
      return;
    }
    this.phase = 'leaving';
    this.ending = { reason: 'exit', status: report?.code ?? (isInDebugger ? Signal.Intrpt : 0) };
  }

  private fail(listing: string): void {
    const diagnostics = diagnosticsOf(this.reports, this.#procedures, listing);
    const [{ file, line, message }] = diagnostics;
    const status = this.reports[0].code || 1;
    this.phase = 'leaving';
    this.ending = { reason: 'exit', status, message: `${baseName(file)}:${line}: ${message}`, diagnostics };
  }
}
