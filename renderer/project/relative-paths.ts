// Spells the workbench's paths as a ferrite.json does: from the project's folder, and with `/` on every system.

/** The comma after a disk image's name divides a path as a slash does. */
const namesOf = (path: string): string[] => path.split(/[/\\]|(?<=,)/).filter((name) => name !== '');

/** Undefined if there is no way from the one to the other, as from the host into a disk image. */
export function relativePath(folder: string, file: string): string | undefined {
  const from = namesOf(folder);
  const to = namesOf(file);
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  const crossesImage = [...from.slice(shared), ...to.slice(shared)].some((name) => name.endsWith(','));
  if (shared === 0 || crossesImage) return undefined;
  return [...from.slice(shared).map(() => '..'), ...to.slice(shared)].join('/');
}
