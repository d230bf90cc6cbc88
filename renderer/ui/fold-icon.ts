// The icon at the start of a row that may fold, as in the file tree and the listing.

/** `expanded` is undefined for a row that cannot fold, which gets a blank of the same width. */
export function foldIcon(expanded: boolean | undefined): string {
  if (expanded === undefined) return 'blank';
  return expanded ? 'chevron-down' : 'chevron-right';
}
