import type { CopyOrder } from '@main/host/api';
import { host } from '../host';
import { showDialog } from '../ui/dialogs';
import CopyDialog from './CopyDialog.vue';
import { useDrives } from './drives';

/** Asks about bad names and clashes until there are none. Nothing is copied before then. */
export async function copyInto(drive: string, directory: string, source: CopyOrder['source']): Promise<void> {
  const order: CopyOrder = { source, directory, convertLineEnds: useDrives().convertLineEnds, answers: {} };
  for (let questions; (questions = await host.copyIn(drive, order)).length > 0;) {
    const answers = await showDialog<CopyOrder['answers']>(CopyDialog, { questions });
    if (!answers) return;
    Object.assign(order.answers, answers);
  }
}
