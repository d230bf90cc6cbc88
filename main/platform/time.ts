/** The time to stamp on files. SOURCE_DATE_EPOCH fixes it, read as UTC, so that a build can be repeated exactly. */
export function now(): Date {
  return fixedTime() ?? new Date();
}

export function fixedTime(): Date | undefined {
  const seconds = process.env.SOURCE_DATE_EPOCH;
  if (!seconds || !/^\d+$/.test(seconds)) return undefined;
  const utc = new Date(Number(seconds) * 1000);
  return new Date(
    utc.getUTCFullYear(),
    utc.getUTCMonth(),
    utc.getUTCDate(),
    utc.getUTCHours(),
    utc.getUTCMinutes(),
    utc.getUTCSeconds(),
  );
}
