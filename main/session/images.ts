// Builds the images that a source may be in, for a debugger that has a whole booted system before it.
import { hasErrors } from '@core/common/diagnostics';
import { imagesOf, type BuiltImage } from '@core/common/program-images';
import { baseName } from '@core/common/source-files';
import type { Build } from '@core/common/toolchain';
import { UserError } from '@core/common/user-error';
import { toolchainOfSource } from '@core/targets/targets';
import type { Files } from '../platform/files';
import { buildPlan, buildRequestOf, type Plan } from './plan';

/**
 * The build is the one that Install makes, and not the debugger's own, since that is what a disk will hold. Throws a
 * UserError that says why, if there is no image.
 */
export async function buildImages(plan: Plan, files: Files): Promise<BuiltImage[]> {
  const toolchain = await toolchainOfSource(plan.sources[0], files).load();
  if (!toolchain.outlineImages) throw new UserError(`It is for the ${plan.machine.name}, and not for this machine.`);
  const usual = await buildPlan(plan, files);
  const variants = plan.gpm ? [] : (toolchain.variantsOf?.(buildRequestOf(plan, files)) ?? []);
  const builds = [usual, ...variants.map((request) => toolchain.build(request))];
  const images = builds.flatMap(({ program }) => (program ? imagesOf(program, toolchain) : []));
  if (images.length === 0) throw new UserError(describeFailure(usual));
  return images.filter((image, index) => images.findIndex((other) => isSameImage(other, image)) === index);
}

export function isSameImage(left: Pick<BuiltImage, 'bytes'>, right: Pick<BuiltImage, 'bytes'>): boolean {
  return Buffer.compare(left.bytes, right.bytes) === 0;
}

function describeFailure({ diagnostics }: Build): string {
  const [error] = diagnostics.filter((diagnostic) => hasErrors([diagnostic]));
  if (!hasErrors(diagnostics)) return 'It makes no module.';
  const place = error.line === undefined ? baseName(error.file) : `${baseName(error.file)}:${error.line}`;
  return `It does not build. ${place}: ${error.message}.`;
}
