import type { Diagnostic, Origin, Place } from '../../../../common/diagnostics';

export interface Token extends Place {
  /** `assembly` is a whole line between #asm and #endasm. `other` is a character that starts no token. */
  kind: 'name' | 'number' | 'string' | 'character' | 'punctuator' | 'assembly' | 'other' | 'end';
  text: string;
  column: number;
  /** The line that it stands in. A token from a macro has the place of the call. */
  sourceText: string;
  /** White space comes before it. */
  spaced: boolean;
  origins?: Origin[];
  /** The macros that it came out of, which it may not call again. */
  hidden?: ReadonlySet<string>;
  /** It is no macro, but agrees with one in the characters that the original counts. */
  nearMacro?: boolean;
}

/** How many characters of a name the original compiler and the linker's C names keep. */
export const SIGNIFICANT_LENGTH = 8;
export const significant = (name: string): string => name.slice(0, SIGNIFICANT_LENGTH);

/** It was written in one of the built-in headers, which go by names such as <stdio.h>. */
export const isBuiltIn = ({ file, origins }: Token): boolean => /^</.test(file) || /^</.test(origins?.[0]?.file ?? '');

const MAX_ERRORS = 50;

/** Abandons the current statement or declaration. It has been reported already. */
export class Abandoned extends Error {}
/** Abandons the whole file. */
export class Fatal extends Error {}

export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  errors = 0;

  warn(at: Token, message: string): void {
    this.add('warning', at, message);
  }

  error(at: Token, message: string): void {
    this.add('error', at, message);
    if (++this.errors < MAX_ERRORS) return;
    this.add('error', at, 'too many errors');
    throw new Fatal();
  }

  /** For --strict. The built-in headers may use what they like. */
  anachronism(at: Token, feature: string): void {
    if (!isBuiltIn(at)) this.error(at, `the 1983 language has no ${feature}`);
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
    if (last?.line === line && last.column === column && last.file === file && last.severity === severity) return;
    this.diagnostics.push({ severity, message, file, line, column, sourceText, origins });
  }
}
