// The contract by which a toolchain says what the names in its sources mean, for definitions, references, hovers and
// renaming. The answers come from the tools' own symbol tables, so they follow every rule of scope that a build
// follows. The tools write to a NameRecorder (name-recorder.ts), and project/names/ works with the result.
import type { Diagnostic, Place } from './diagnostics';

/** A piece of one line, where it is written in a file. The column counts from 1. */
export interface Span extends Place {
  column: number;
  text: string;
}

/** What renaming has to know about how a language writes its names. */
export interface NameSyntax {
  /** Says why a text cannot be a name, in words that follow that text. Returns undefined if it can. */
  whyIllegal(name: string): string | undefined;
  /** The part of a name that counts, in one letter case if case does not. */
  significantPart(name: string): string;
  /** Explains why two spellings can be one name. */
  likeness?: string;
  /** How the other languages of a program write a name that they share with this one. */
  linkerName?: (name: string) => string;
  /** Finds where, in the rest of a line after a name, blanks stop being layout: at a string, say. */
  endOfLayout: RegExp;
}

export interface Occurrence extends Span {
  role: 'definition' | 'declaration' | 'use';
  syntax: NameSyntax;
}

/** A run of lines in one file, including both ends. */
export interface Extent {
  file: string;
  from: number;
  to: number;
}

export interface NameFacts {
  /** What the name stands for, in lower case, such as "parameter" or "macro". */
  kind: string;
  /** The declaration, as a hover shows it. */
  detail?: string;
  /** The function, structure, macro or block that the name belongs to. */
  owner?: string;
  /** The lines outside which a local name means nothing. */
  extent?: Extent;
  /** Whether a debugger could show a value for the name. */
  hasValue?: boolean;
}

/**
 * One thing that has a name. A span can be an occurrence of several, as a word in a macro's body is when it means
 * another variable at each call.
 */
export interface Name extends NameFacts {
  spelling: string;
  occurrences: Occurrence[];
  /** Says why the name cannot be changed, in words that follow the name. */
  fixed?: string;
  /** Whether sources that are assembled or compiled apart can use the name. */
  isExported?: boolean;
}

export interface NameIndex {
  names: Name[];
  /** The words of code that no tool gave a meaning, such as those in a branch that a conditional leaves out. */
  unresolved: Span[];
  /** The words that a macro also copies into a string. */
  quoted: Span[];
  /** Each of these describes a conflict that a build lets pass, but that a new name should not bring about. */
  clashes: string[];
  diagnostics: Diagnostic[];
  /**
   * In a language that computes names as it runs, this makes the run and gives its result, which a rename must keep.
   */
  output?: () => string;
}

/** A source that is built into Ferrite has its name in angle brackets, as `<stdio.h>` has. */
export function isBuiltInSource(file: string): boolean {
  return file.startsWith('<');
}

/** Gives a text that is equal for two spans only if they start at the same place. */
export function spanKey({ file, line, column }: Span): string {
  return `${line}:${column}:${file}`;
}

export function compareSpans(left: Span, right: Span): number {
  if (left.file !== right.file) return left.file < right.file ? -1 : 1;
  return left.line - right.line || left.column - right.column;
}

/** The part of a span that starts `offset` characters into it. */
export function spanWithin({ file, line, column }: Span, offset: number, text: string): Span {
  return { file, line, column: column + offset, text };
}
