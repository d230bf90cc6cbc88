// Copies files into a disk, from the user's computer or from another disk. Adding, pasting and dropping all end here.
import type { CopyOrder } from '@main/host/api';
import { host } from '../host';
import { showDialog } from '../ui/dialogs';
import CopyDialog from './CopyDialog.vue';
import { useDrives } from './drives';

/** Asks about bad names and clashes until there are none. Nothing is copied before then. */
export async function copyInto(drive: string, directory: string, source: CopyOrder['source']): Promise<void> {
  const order: CopyOrder = { source, directory, convertLineEnds: useDrives().convertLineEnds, answers: {} };
  for (;;) {
    const questions = await host.copyIn(drive, order);
    if (questions.length === 0) return;
    const answers = await showDialog<CopyOrder['answers']>(CopyDialog, { questions });
    if (!answers) return;
    Object.assign(order.answers, answers);
  }
}
