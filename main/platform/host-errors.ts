import { Os9Error, type ErrorName } from '@core/formats/os9/errors';

const CAUSES: Record<string, [ErrorName, string] | undefined> = {
  ENOENT: ['PNNF', 'no such file or folder'],
  ENOTDIR: ['PNNF', 'part of the path is not a folder'],
  EISDIR: ['FNA', 'it is a folder'],
  EACCES: ['FNA', 'permission denied'],
  EPERM: ['FNA', 'permission denied'],
  EROFS: ['WP', 'the host file system is read-only'],
  EEXIST: ['CEF', 'it already exists'],
  ENOTEMPTY: ['DNE', 'the folder is not empty'],
  ENOSPC: ['Full', 'the host disk is full'],
  EDQUOT: ['Full', 'the host disk quota is used up'],
  EFBIG: ['Full', 'the host allows no larger file'],
  ENAMETOOLONG: ['BPNam', 'the name is too long'],
  ELOOP: ['BPNam', 'symbolic links go round in a loop'],
  EBUSY: ['Share', 'another program has it locked'],
  EMFILE: ['PthFul', 'too many files are open'],
  ERR_INVALID_ARG_VALUE: ['BPNam', 'that is no file name'],
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** How Windows refuses a file that another program has open. */
export function isLockedOut(error: unknown): boolean {
  return ['EBUSY', 'EPERM', 'EACCES'].includes(errorCode(error) ?? '');
}

/** Turns a failure of the host's file system into an error that a user or a guest can be given. */
export function onHost<Result>(name: string | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined) throw error;
    const [kind, cause] = CAUSES[code] ?? ['Read', `the host reports ${code}`];
    throw new Os9Error(kind, name === undefined ? cause : `${name}: ${cause}`);
  }
}
