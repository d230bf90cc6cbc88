// Tests that are pairs of files: an input, and the output that it should give. The courses that teach with the
// Universal Machine name them NAME.0 and NAME.1, after the numbers of the two streams. Others use NAME.in and NAME.out.
import type { MachineNotice, MachinePort } from '@core/common/machine';
import { messageOf, UserError } from '@core/common/user-error';
import { withFiles, type RunFiles } from './file-run';
import type { Launch } from './launch';
import { Session, type SessionEnding } from './session';

/** A test that is one of many is given up after this long, so that a loop in one does not hold up the rest. */
export const MAX_TEST_SECONDS = 30;

/** For each extension of an input, those that its expected output may have, the likeliest first. */
const PARTNERS: Record<string, string[] | undefined> = { '.0': ['.1'], '.in': ['.out', '.expected', '.ans', '.ref'] };

export interface TestPair {
  input: string;
  expected: string;
}

/** Finds the pairs among the names of files, in any letter case, and sorts them with `2` before `10`. */
export function pairsAmong(files: readonly string[]): TestPair[] {
  const names = new Set(files);
  const byLowerCase = new Map(files.map((file) => [file.toLowerCase(), file]));
  const pairs = files.flatMap((input) => {
    const dot = input.lastIndexOf('.');
    const candidates = (PARTNERS[input.slice(dot).toLowerCase()] ?? []).map((suffix) => input.slice(0, dot) + suffix);
    const found = candidates.map((name) => (names.has(name) ? name : byLowerCase.get(name.toLowerCase())));
    const expected = found.find((name) => name !== undefined);
    return expected === undefined ? [] : [{ input, expected }];
  });
  return pairs.sort((left, right) => left.input.localeCompare(right.input, 'en', { numeric: true }));
}

/** One test, run with no terminal. What the program prints is compared, and is not shown. */
export class TestRun {
  readonly session: Session;
  private verdict: MachineNotice | undefined;

  constructor(launch: Launch, files: RunFiles) {
    const port: MachinePort = {
      streams: { input: 'text', output: 'text', error: 'text', others: 'text' },
      write: () => undefined,
      now: () => new Date(),
      screenSize: () => ({ columns: 80, rows: 24 }),
      notify: (notice) => {
        if (notice.kind === 'passed' || notice.kind === 'failed') this.verdict = notice;
      },
    };
    this.session = new Session(withFiles(launch, files), port);
  }

  /** Runs to the end, and gives a notice that the test has passed or failed. */
  async finish(start: Session['start'] = (observer) => this.session.start(observer)): Promise<MachineNotice> {
    const problems: string[] = [];
    const timer = setTimeout(() => {
      problems.push(`The program was still running after ${MAX_TEST_SECONDS} seconds, and was stopped.`);
      this.session.stop();
    }, MAX_TEST_SECONDS * 1000);
    const onError = (error: unknown): void => {
      problems.push(error instanceof UserError ? error.message : `This is a bug in Ferrite: ${messageOf(error)}`);
    };
    const ending = await new Promise<SessionEnding>((onEnd) => start({ onSlice: () => undefined, onError, onEnd }));
    clearTimeout(timer);
    const { verdict } = this;
    if (problems.length > 0 || !verdict)
      return { kind: 'failed', message: problems.at(0) ?? 'The program was stopped.' };
    const cause = ending.reason === 'stopped' ? undefined : ending.message;
    if (verdict.kind === 'passed' || cause === undefined) return verdict;
    return { ...verdict, details: [...(verdict.details ?? []), `  ${cause}`] };
  }
}
