// Paths within a volume, as text: names with `/` between them. Every path starts at the root, with or without a first
// `/`.
import { PARENT, SELF } from './directory';

/** Returns the names along a path. `.` and `..` are resolved here, so a wrong dot entry on the disk cannot mislead. */
export function splitPath(path: string): string[] {
  const names: string[] = [];
  for (const name of path.split('/')) {
    if (name === PARENT) names.pop();
    else if (name !== '' && name !== SELF) names.push(name);
  }
  return names;
}

export function joinPath(directory: string, name: string): string {
  return `${directory.replace(/\/$/, '')}/${name}`;
}

export function parentPath(path: string): string {
  return `/${splitPath(path).slice(0, -1).join('/')}`;
}

export function lastName(path: string): string {
  return splitPath(path).at(-1) ?? '';
}
