// The checks that no output of a run, such as `--stats`, replaces a file that the run reads.
import fs from 'node:fs';
import { requireNotInput } from '@core/common/tool';
import { UsageError } from '@core/common/usage';
import { UserError } from '@core/common/user-error';
import { isSameFile } from '../platform/files';
import { statOf } from '../platform/host-files';
import type { GuestOptions } from './guest-options';
import { STDIN } from './output';

/** Refuses a `--punch` or a `--stats` that would replace an input, or the other of the two. */
export function requireSafeOutputs(options: GuestOptions, inputs: readonly string[]): void {
  const outputs = [options.text('--punch'), options.text('--stats')]
    .filter((output) => output !== undefined)
    .filter((output) => !isStream(output));
  for (const output of outputs) {
    requireNotInput({ isSameFile }, output, inputs);
    if (isStandardInput(output)) throw new UserError(`${output} is an input, so it cannot also be the output`);
  }
  if (outputs.length === 2 && isSameFile(outputs[0], outputs[1]))
    throw new UsageError(`--punch and --stats cannot both write ${outputs[0]}`);
}

/** Writing to a device or to a standard stream replaces nothing. */
function isStream(file: string): boolean {
  return /^\/dev\/(stdout|stderr|fd\/[1-9])/.test(file) || statOf(file)?.isCharacterDevice() === true;
}

function isStandardInput(file: string): boolean {
  const stats = statOf(file);
  const input = fs.fstatSync(STDIN);
  return input.isFile() && input.ino === stats?.ino && input.dev === stats.dev;
}
