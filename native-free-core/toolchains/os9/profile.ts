import type { TargetProfile } from '../../common/target';
import { startsWithModule } from '../../formats/os9/module';

export const OS9: TargetProfile = {
  name: 'OS-9/6809',
  sourceExtensions: ['.a', '.c', '.asm', '.as', '.s', '.r'],
  hasSystem: true,
  hasPanel: false,
  settings: ['arguments', 'mounts', 'trace', 'speed'],
  programExtension: '',
  notation: { radix: 16, prefix: '$', addressDigits: 4, timeUnit: 'cycle' },
  isProgram: startsWithModule,
};
