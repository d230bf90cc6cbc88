// Turns failures of the host's file system into errors that can be shown. They become Os9Errors, because the same
// failure may have to reach a user as a sentence or a guest program as an OS-9 error number.
import { Os9Error, type ErrorName } from '@core/formats/os9/errors';

/** For each of Node's error codes, this has the nearest OS-9 error and the cause in plain words. */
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

/** Returns Node's code for an error, such as "ENOENT", if it has one. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** Whether the error is one with which Windows refuses a file that another program has open. */
export function isLockedOut(error: unknown): boolean {
  return ['EBUSY', 'EPERM', 'EACCES'].includes(errorCode(error) ?? '');
}

/** Runs `work`, and turns any failure of the host's file system into an Os9Error whose message starts with `name`. */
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
