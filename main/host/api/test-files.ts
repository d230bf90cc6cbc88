// The calls for runs that take their input from a file and have their output compared with another.
import type { MachineNotice } from '@core/common/machine';
import type { BuildOrder, BuildReport } from './builds';

/** The paths of a run's two files. Either may be left out. */
export interface ChosenFiles {
  input?: string;
  expected?: string;
}

export interface TestFiles {
  /** Every file of the project, the nearest first. */
  files: string[];
  /** The inputs that have an expected output of the same name. */
  pairs: Required<ChosenFiles>[];
}

export interface TestFileApi {
  /** `entry` is the source that Run would build. */
  testFiles(entry: string): TestFiles;
  /** Builds the program and runs one test, with no terminal. There is no verdict unless a program was built. */
  runTest(order: BuildOrder, args: string, files: Required<ChosenFiles>): BuildReport & { verdict?: MachineNotice };
  stopTest(): void;
}
