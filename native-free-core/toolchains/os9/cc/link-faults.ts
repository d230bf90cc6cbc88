// The linker's faults, in the terms of the C that caused them.
import type { LinkDiagnostic } from '../link/selection';
import { nameOfLabel } from './front/linkage';

export function withCNames(diagnostic: LinkDiagnostic): LinkDiagnostic {
  const { about, message } = diagnostic;
  // The compiler names a psect after its file.
  return about?.name !== undefined && /_c$/i.test(about.rof.name)
    ? { ...diagnostic, message: message.replace(`: ${about.name}`, `: ${nameOfLabel(about.name)}`) }
    : diagnostic;
}
