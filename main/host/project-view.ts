// Describes a plan's project for the page: where its ferrite.json is or would be, and what has been worked out.
import type { Dialect } from '@core/common/toolchain';
import { findingsOf } from '@core/project/findings';
import { toolchainOfSource } from '@core/targets/targets';
import type { Files } from '../platform/files';
import { pathIn } from '../platform/folders';
import { PROJECT_FILE, type Plan } from '../session/plan';
import type { ProjectView } from './api';

export function projectViewOf(plan: Plan, dialect: Dialect | undefined, files: Files): ProjectView {
  const { workedOut, projectFile, questions = [] } = plan;
  const folder = workedOut?.folder ?? plan.folder;
  const existing = files.find(folder, PROJECT_FILE);
  const { sourceExtensions, projectOptions } = toolchainOfSource(plan.sources[0], files);
  // The machine's settings are no finding if the project makes them itself.
  const isSet = Object.keys(dialect?.settings ?? {}).every((key) => key in plan.settings);
  const news = dialect && (dialect.pragmas.length > 0 || !isSet) ? dialect : undefined;
  return {
    folder,
    file: existing ?? pathIn(folder, PROJECT_FILE),
    isTaken: existing !== undefined && projectFile === undefined,
    sources: workedOut?.settings.sources,
    findings: findingsOf(workedOut, news),
    questions,
    sourceExtensions,
    options: projectOptions,
  };
}
