import { extensionOf } from '../../common/source-files';
import type { TargetProfile } from '../../common/target';

export const UM: TargetProfile = {
  name: 'Universal Machine',
  sourceExtensions: ['.ums'],
  hasSystem: false,
  hasPanel: false,
  settings: ['memory'],
  programExtension: '.um',
  notation: { radix: 10, prefix: '', addressDigits: 1, timeUnit: 'instruction' },
  // The files have no header.
  isProgram: (_, path) => ['.um', '.umz'].includes(extensionOf(path)),
};
