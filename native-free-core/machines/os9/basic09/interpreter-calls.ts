// What the supervisors of Basic09 and of RunB both need to know about an interpreter's system calls.
import { latin1Bytes, latin1Text } from '../../../common/bytes';
import { ErrorCode, errorMeaning } from '../../../formats/os9/errors';
import { Signal, type RequestName } from '../../../formats/os9/requests';
import { Basic09Error } from '../../../toolchains/basic09/errors';
import { firstLine, StandardPath, writePath } from '../kernel/io/path-table';
import { BLOCKED, type Blocked, type Process } from '../kernel/process';

/** The CoCo's interpreters write this code by itself before they report an error, to leave any graphics screen. */
export const SHOW_TEXT_SCREEN = '\x0e';

/** The interrupt and quit keys reach a program as errors with their signals' numbers. */
export function isKeyboardSignal(code: number): boolean {
  return code === Signal.Abort || code === Signal.Intrpt;
}

/** The text of the I$WritLn that the process is making. */
export function lineBeingWritten({ cpu, memory }: Process): string {
  return latin1Text(firstLine(memory.read(cpu.x, cpu.y)));
}

/** Whether the call comes from the interpreter, which lies above any subroutine such as syscall. */
export function isInterpreterCall({ cpu, memory, module }: Process): boolean {
  const base = module && memory.addressOf(module);
  return base !== undefined && cpu.pc >= base;
}

/** What the kernel said of the failed call that led to an error, if a call did. */
export function causeOf({ lastError }: Process, code: number): string | undefined {
  if (code === Basic09Error.unknownProcedure && lastError?.code === ErrorCode.PNNF) {
    const [name] = lastError.message.split(':');
    return `${name} is not in the program, in a file beside it or on an open disk`;
  }
  // The failed load of a procedure comes to the program as one of Basic09's own errors.
  const isCause = lastError?.code === code || code === Basic09Error.unknownProcedure;
  return isCause && lastError?.message !== errorMeaning(code) ? lastError?.message : undefined;
}

/** Text that is kept back from a path until the next call shows whether it is the program's or the interpreter's. */
export class HeldText {
  text = '';
  private isWaiting = false;

  constructor(protected path: number) {}

  /** Writes the text after all. If that must wait, the call is made again and the rest is written then. */
  release(process: Process): void | Blocked {
    const path = process.paths[this.path];
    while (path && this.text !== '') {
      const written = writePath(process, path, latin1Bytes(this.text), true);
      if (written === BLOCKED) {
        this.isWaiting = true;
        return BLOCKED;
      }
      this.text = this.text.slice(written);
    }
    this.text = '';
    // The call that follows has not been tried yet, and must not take this wait for its own.
    if (this.isWaiting) process.wait = undefined;
    this.isWaiting = false;
  }
}

/** Keeps back the code for the text screen, which a program may also print by itself. */
export class HeldScreenCode extends HeldText {
  constructor() {
    super(StandardPath.output);
  }

  /** Answers the call, and returns true, if it writes that code alone to a standard path. */
  takes(process: Process, name: RequestName): boolean {
    const { cpu } = process;
    if (name !== 'I$WritLn' || cpu.a > StandardPath.error || lineBeingWritten(process) !== SHOW_TEXT_SCREEN)
      return false;
    this.path = cpu.a;
    this.text = SHOW_TEXT_SCREEN;
    cpu.y = SHOW_TEXT_SCREEN.length;
    return true;
  }
}

/** An interpreter closes files and unlinks modules in the middle of reporting an error. */
export function isTidying(name: RequestName): boolean {
  return name === 'I$Close' || name === 'F$UnLink';
}
