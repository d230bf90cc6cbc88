// The tokens that the preprocessor hands to the parser, and the reporter through which both give their diagnostics.
import type { Diagnostic, Origin, Place } from '../../../../common/diagnostics';
import type { Span } from '../../../../common/names';

export interface Token extends Place {
  /** `assembly` is a whole line between #asm and #endasm. `other` is a character that starts no token. */
  kind: 'name' | 'number' | 'string' | 'character' | 'punctuator' | 'assembly' | 'other' | 'end';
  text: string;
  column: number;
  /** The text of the line that the token stands in. A token from a macro has the place of the call. */
  sourceText: string;
  /** White space comes before the token. */
  spaced: boolean;
  /** The macros and #include lines that the token came through, from the innermost out. */
  origins?: Origin[];
  /** The token's hide set: the macros that it came out of, and may not call again. Other tokens have none. */
  hidden?: ReadonlySet<string>;
  /** The token is no macro's name, but equals one in the eight characters that Microware's preprocessor compares. */
  nearMacro?: boolean;
  /** Where the token is written, whatever macros and #line do. It is kept only for an observer (../names.ts). */
  written?: Span;
}

/** How many characters of a name Microware's compiler keeps, and so how many a label of C has. */
export const SIGNIFICANT_LENGTH = 8;
export const significant = (name: string): string => name.slice(0, SIGNIFICANT_LENGTH);

/** Whether a token was written in one of the built-in headers, which go by names such as `<stdio.h>`. */
export const isFromBuiltInHeader = ({ file, origins }: Token): boolean =>
  file.startsWith('<') || origins?.[0]?.file.startsWith('<') === true;

const MAX_ERRORS = 50;

/** Is thrown to abandon the current statement or declaration, after its error has been reported. */
export class Abandoned extends Error {}
/** Is thrown to abandon the whole file, after its error has been reported. */
export class Fatal extends Error {}

/** Collects diagnostics. `warn` and `error` return, `fail` abandons the statement, and `fatal` abandons the file. */
export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  private errors = 0;

  constructor(private readonly maxErrors = MAX_ERRORS) {}

  warn(at: Token, message: string): void {
    this.add('warning', at, message);
  }

  error(at: Token, message: string): void {
    this.add('error', at, message);
    this.errors++;
    if (this.errors < this.maxErrors) return;
    this.add('error', at, 'too many errors');
    throw new Fatal();
  }

  /** Refuses a feature that --strict does not allow. The built-in headers may use what they like. */
  anachronism(at: Token, feature: string): void {
    if (!isFromBuiltInHeader(at)) this.error(at, `the 1983 language has no ${feature}`);
  }

  fail(at: Token, message: string): never {
    this.error(at, message);
    throw new Abandoned();
  }

  fatal(at: Token, message: string): never {
    this.add('error', at, message);
    throw new Fatal();
  }

  private add(severity: Diagnostic['severity'], at: Token, message: string): void {
    const { file, line, column, sourceText, origins } = at;
    const last = this.diagnostics.at(-1);
    // A second message about the same place is nearly always a result of the first.
    if (last?.line === line && last.column === column && last.file === file && last.severity === severity) return;
    this.diagnostics.push({ severity, message, file, line, column, sourceText, origins });
  }
}
