// Expands the patterns in a ferrite.json's `sources`, such as "*.c" and "src/**/*.a".
import type { BuildOptions } from '../common/toolchain';
import { UserError } from '../common/user-error';
import { isPattern, normalPath, sameName } from './paths';
import type { Survey } from './survey';

/**
 * A pattern's files come in order of name, except that start-up code takes its place among them. A file that is listed
 * by name stays where it is listed. Throws a UserError for a pattern that matches nothing.
 */
export function expandSources(written: readonly string[], survey: Survey, options?: BuildOptions): string[] {
  const { tree } = survey;
  const isLiteral = (source: string): boolean => !isPattern(source) || tree.file(source) !== undefined;
  const taken = written.filter(isLiteral).map((source) => normalPath(source));
  return written.flatMap((source) => {
    if (isLiteral(source)) return source;
    const matches = tree.matching(source);
    if (matches.length === 0) throw new UserError(`sources: no file matches "${source}"`);
    const fresh = matches.filter((file) => !taken.some((other) => sameName(other, file)));
    taken.push(...fresh);
    return survey.inLinkOrder(fresh, options);
  });
}

/** Returns the source at which the program starts, or else the first. */
export function mainSourceOf(sources: readonly string[], survey: Survey, options?: BuildOptions): string {
  const mains = sources.filter((file) => survey.mayStart(file) && survey.outlineOf(file, options).role === 'main');
  return mains.find((file) => !survey.outlineOf(file, options).joins) ?? mains.at(0) ?? sources[0];
}
