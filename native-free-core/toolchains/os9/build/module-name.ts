import { NAME_LIMIT, nameProblem, suggestName } from '../../../formats/rbf/names';

/** A name that every OS-9 takes for a module, made from that of a file. Level One wants a letter first. */
export function moduleNameFor(fileName: string): string {
  const limit = NAME_LIMIT['6809'];
  const name = suggestName(fileName, limit);
  return /^[A-Za-z]/.test(name) ? name : suggestName(`x${name}`, limit);
}

/** RLINK names a module exactly as its file, so only a name that no OS-9 file could have is changed. */
export function linkedNameFor(fileName: string): string {
  return nameProblem(fileName, NAME_LIMIT['6809']) ? moduleNameFor(fileName) : fileName;
}
