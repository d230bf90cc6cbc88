// The way forward when Run or Debug is given a part of the system, such as a driver, and no system to boot.
import { useRunTarget } from '../build/run-target';
import { choose } from '../ui/dialogs';
import { useWorkspace } from '../workbench/workspace';

const TITLE = 'Run on a booted system?';

/** `reason` is the host's sentence. Returns whether a system has been chosen, so that the run can be tried again. */
export async function offerBootedSystem(reason: string): Promise<boolean> {
  const target = useRunTarget();
  const drive = target.bootable.find(({ isSystem }) => isSystem) ?? target.bootable.at(0);
  if (!drive) {
    const advice = `${reason} Open a bootable OS-9 disk, and try again.`;
    if (await choose(TITLE, advice, ['Open a disk…'])) await useWorkspace().chooseFiles();
    return false;
  }
  const offer = `${reason} The disk will not be changed.`;
  if (!(await choose(TITLE, offer, [`Run on ${drive.fileName}`]))) return false;
  target.image = drive.image;
  return true;
}
