import { extensionOf } from '../common/source-files';
import type { TargetProfile } from '../common/target';
import { looksDecimal } from './tapes';

export const ELLIOTT: TargetProfile = {
  name: 'Elliott 903',
  sourceExtensions: ['.sir', '.gpm', '.lwl', '.lowl', '.900'],
  hasSystem: false,
  hasPanel: true,
  programExtension: '.tape',
  notation: { radix: 10, prefix: '', addressDigits: 1, timeUnit: 'microsecond' },
  isProgram(start, path) {
    const extension = extensionOf(path);
    const startsBlank = start.length > 8 && start.subarray(0, 8).every((row) => row === 0);
    return (
      ['.tape', '.ptp'].includes(extension) ||
      (extension === '.bin' && looksDecimal(start)) ||
      (startsBlank && /^\.(raw|bin|\d)$/.test(extension))
    );
  },
};
