// Asks a toolchain for the names of a program, in the dialect that a build would settle on.
import type { NameIndex } from '../../common/names';
import { hasErrors } from '../../common/diagnostics';
import type { SourceFiles } from '../../common/source-files';
import type { BuildRequest, Toolchain } from '../../common/toolchain';

/** A program's names, and the means to find them again in edited files. */
export interface Indexed {
  index: NameIndex;
  reindex: (files: SourceFiles) => NameIndex;
}

/** Returns undefined if the toolchain cannot tell what names mean. */
export function indexProgram(toolchain: Toolchain, request: BuildRequest): Indexed | undefined {
  const names = toolchain.names?.bind(toolchain);
  if (!names) return undefined;
  const index = names(request);
  const added = hasErrors(index.diagnostics) ? toolchain.build({ ...request, purpose: 'check' }).dialect?.pragmas : [];
  if (!added?.length) return { index, reindex: (files) => names({ ...request, files }) };

  // The dialect is fixed here, so that a rename is not let through by moving the program into another.
  const options = { ...request.options, pragmas: [...(request.options?.pragmas ?? []), ...added] };
  const reindex = (files: SourceFiles): NameIndex => names({ ...request, options, files });
  return { index: reindex(request.files), reindex };
}
