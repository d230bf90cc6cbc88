// Installs a built program in a disk volume, for `ferrite build --install` and for the workbench's Install.
import type { Program } from '@core/common/toolchain';
import { UserError } from '@core/common/user-error';
import { makeDirectory, writeFile } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { PROGRAM_ATTRIBUTES } from '@core/formats/os9/attributes';
import { joinPath } from '@core/formats/rbf/paths';

/** Refuses to write out a program that is still source text. */
export function requireProgramFile({ name, interpreted }: Program): void {
  if (interpreted)
    throw new UserError(`${name} is run from its source by an interpreter, so there is no program to write.`);
}

/** Puts a program in a directory of a volume, which is made if need be. Returns the program's path in the volume. */
export function installProgram(volume: Volume, directory: string, { name, bytes }: Program): string {
  const file = joinPath(makeDirectory(volume, directory).path, name);
  return writeFile(volume, file, bytes, { replace: true, attributes: PROGRAM_ATTRIBUTES }).path;
}
