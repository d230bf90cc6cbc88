// Rewords the linker's diagnostics in the terms of the C that caused them.
import type { LinkDiagnostic } from '../link/selection';
import { nameOfLabel } from './front/linkage';

/** Replaces a label by its name in C. For example, the function `f` links as `f_`, which its author never wrote. */
export function withCNames(diagnostic: LinkDiagnostic): LinkDiagnostic {
  const { about, message } = diagnostic;
  // The compiler names an object after its source, so that main.c gives main_c.
  if (about?.name === undefined || !/_c$/i.test(about.rof.name)) return diagnostic;
  return { ...diagnostic, message: message.replace(`: ${about.name}`, `: ${nameOfLabel(about.name)}`) };
}
