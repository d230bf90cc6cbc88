// Relative paths as projects, makefiles and scripts write them, and the patterns that stand for several.

/** Resolves `.`, `..` and OS-9's `...`, each of whose further dots goes up one more level. The root is ''. */
export function normalPath(...parts: string[]): string {
  const names: string[] = [];
  for (const name of parts.join('/').split(/[/\\]/)) {
    if (!/^\.*$/.test(name)) {
      names.push(name);
      continue;
    }
    for (let level = 1; level < name.length; level++) {
      if (names.length > 0 && names.at(-1) !== '..') names.pop();
      else names.push('..');
    }
  }
  return names.join('/');
}

export function folderPart(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function lastPart(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function sameName(left: string, right: string): boolean {
  return left.toLowerCase() === right.toLowerCase();
}

/** Whether a file is called as a test is: test.ums, testPrint.ums or print_test2.ums, but not contest.ums. */
export function isNamedAsTest(path: string): boolean {
  return /(^|[^a-z])test/i.test(lastPart(path)) || /[a-z]Test/.test(lastPart(path));
}

export function isPattern(path: string): boolean {
  return /[*?]|\[.+\]/.test(path);
}

/** Matches one name against a pattern with `*`, `?` and `[a-z]`, in any letter case. */
export function matchesName(pattern: string, name: string): boolean {
  const pieces = pattern.toLowerCase().match(/\[[^\]]+\]|[^]/g) ?? [];
  const text = name.toLowerCase();
  // Every position that the pieces so far can reach is kept, so many stars cost no more than one.
  let reached = [0];
  for (const piece of pieces) {
    if (reached.length === 0) return false;
    const [first] = reached;
    if (piece === '*') reached = Array.from({ length: text.length - first + 1 }, (_, index) => first + index);
    else reached = reached.filter((at) => at < text.length && matchesCharacter(piece, text[at])).map((at) => at + 1);
  }
  return reached.includes(text.length);
}

function matchesCharacter(piece: string, character: string): boolean {
  if (piece.length === 1) return piece === '?' || piece === character;
  const isNegated = /^\[[!^]/.test(piece);
  const ranges = piece.slice(isNegated ? 2 : 1, -1).match(/[^]-[^]|[^]/g) ?? [];
  const isListed = ranges.some((range) => character >= range[0] && character <= range[range.length - 1]);
  return isListed !== isNegated;
}
