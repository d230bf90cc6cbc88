// Says whether a module that has been built is in the guest's memory, so that the user can be told why a breakpoint is
// not being reached.
import type { Presence } from '../../../common/machine';
import { readModule } from '../../../formats/os9/module';
import type { GuestModule } from './modules';

/** The bytes must start with a sound module. */
export function presenceAmong(modules: readonly GuestModule[], bytes: Uint8Array): Presence {
  const built = readModule(bytes, 'the build');
  const namesakes = modules.filter(({ name }) => name.toLowerCase() === built.name.toLowerCase());
  if (namesakes.length === 0) return 'absent';
  return namesakes.some(({ crc }) => crc === built.crc) ? 'loaded' : 'different';
}
