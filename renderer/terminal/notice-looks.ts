// The icon, and the class that colours it, for each kind of notice from a machine.
import type { MachineNotice } from '@core/common/machine';

export const NOTICE_LOOKS: Record<MachineNotice['kind'], { icon: string; tone: string }> = {
  graphics: { icon: 'warning', tone: 'warning' },
  disk: { icon: 'warning', tone: 'warning' },
  ended: { icon: 'info', tone: 'muted' },
  passed: { icon: 'pass', tone: 'good' },
  failed: { icon: 'error', tone: 'error' },
};
