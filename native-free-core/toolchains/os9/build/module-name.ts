// Names a module after a host file. OS-9 finds a loaded module by the name stored inside it, and that name must follow
// OS-9's rules, which a host's file names need not.
import { NAME_LIMIT, nameProblem, suggestName } from '../../../formats/rbf/names';

/** Makes a name that every OS-9 takes for a module. OS-9 Level One wants a letter first. */
export function moduleNameFor(fileName: string): string {
  const limit = NAME_LIMIT['6809'];
  const name = suggestName(fileName, limit);
  return /^[A-Za-z]/.test(name) ? name : suggestName(`x${name}`, limit);
}

/** RLINK names a module exactly as its file, so `rlink` changes only a name that no OS-9 file could have. */
export function linkedNameFor(fileName: string): string {
  return nameProblem(fileName, NAME_LIMIT['6809']) ? moduleNameFor(fileName) : fileName;
}
