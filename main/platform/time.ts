// The time that is stamped on files and volumes. The variable SOURCE_DATE_EPOCH, a convention of reproducible builds,
// fixes it, so that the same sources always give the same disk image.

export function now(): Date {
  return fixedTime() ?? new Date();
}

/** Returns the time that SOURCE_DATE_EPOCH gives, if it is set. */
export function fixedTime(): Date | undefined {
  const seconds = process.env.SOURCE_DATE_EPOCH;
  if (!seconds || !/^\d+$/.test(seconds)) return undefined;
  const utc = new Date(Number(seconds) * 1000);
  // OS-9's dates are local and have no zone. This local time reads as the UTC one, so that the host's zone does not
  // matter.
  return new Date(
    utc.getUTCFullYear(),
    utc.getUTCMonth(),
    utc.getUTCDate(),
    utc.getUTCHours(),
    utc.getUTCMinutes(),
    utc.getUTCSeconds(),
  );
}
