// The calls that check, build, run and install what the editor holds, and their data.
import type { ProgramCost } from '@core/common/code-costs';
import type { MachineProfile } from '@core/common/machine';
import type { Notation } from '@core/common/notation';
import type { SettingValues } from '@core/common/settings';
import type { Build } from '@core/common/toolchain';
import type { RunMode } from './machine';
import type { ProjectView } from './projects';
import type { ChosenFiles } from './test-files';

/** What the page wants built. */
export interface BuildOrder {
  /** The entry is a source, or the project's folder. */
  entry: string;
  /** This holds, by path, the text of each file that is changed but not saved. */
  unsaved: Record<string, string>;
  /** The entry is a finished program, and needs no building. */
  isProgram?: boolean;
  /** The disk image on whose system a run is to be, if the program can run there. A project's own comes first. */
  boot?: string;
  /**
   * The report's listing is to have only the lines of these files. By default it has all. A `build` that names them is
   * for the views alone, and fails if a newer such `build` overtakes it.
   */
  listed?: string[];
}

/** The result of a build, for the page. The program's bytes stay with the host. */
export interface BuildReport extends Omit<Build, 'program' | 'text' | 'dialect'> {
  name: string;
  notation: Notation;
  /** The type of machine that runs the program, and the settings that the project gives it. */
  machine: MachineProfile;
  settings: SettingValues;
  /** The disk image on whose system the project has the program run. */
  boot?: string;
  /** The program has not been started, since it needs a booted system. This sentence says so. */
  needsSystem?: string;
  size?: number;
  isText?: boolean;
  /** A finished program has no project, nor has a check or a faulty ferrite.json. */
  project?: ProjectView;
  /** If the listing has only the files that an order listed, this is that order's entry. */
  listedFor?: string;
  /** Only compiled code has a cost. Builds can be compared if they are of one series: one program, built in one way. */
  cost?: ProgramCost & { series: string };
}

/** How many of a build's sources are done. The total is 0 until it is known. */
export interface BuildProgress {
  done: number;
  total: number;
}

export interface BuildEvents {
  /** This is told again and again during a build that lasts, and with `null` at its end. */
  buildProgress(progress: BuildProgress | null): void;
}

export interface BuildApi {
  /** Gives only the diagnostics, and gives them sooner than a build does. */
  checkSource(order: BuildOrder): BuildReport;
  build(order: BuildOrder): BuildReport;
  run(order: BuildOrder, args: string, mode?: RunMode, files?: ChosenFiles): BuildReport;
  /**
   * Builds the sources' images for the debugger on a booted machine: if `isFresh`, in place of the earlier ones and for
   * the next start, or else beside them and at once. Returns, for each source that gives none, a sentence that says why.
   */
  buildForDebugger(sources: string[], unsaved: BuildOrder['unsaved'], isFresh: boolean): Record<string, string>;
  /** Puts the program in the drive's CMDS, or, without a drive, where the project says. */
  install(order: BuildOrder, drive: string | null): BuildReport & { written: string[] };
}
