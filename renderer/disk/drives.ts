// The store of the open disks. The host owns the disks, and sends their list whenever one changes. The page adds where
// the user is in each: the directory, the selection and the sector.
import { defineStore } from 'pinia';
import { computed, reactive, ref, shallowRef, watch } from 'vue';
import type { FileInfo } from '@core/disks/rbf/describe/files';
import type { Drive } from '@main/host/api';
import { useDocuments } from '../editor/documents';
import { listenToHost } from '../host';
import { useSwitch } from '../ui/preferences';
import { driveTab, useLayout } from '../workbench/layout';

/** Where the user is in a disk. It outlasts the disk's tab. */
export interface Browsing {
  directory: string;
  /** The paths of the selected files. */
  selection: string[];
  /** What is in the directory, once it has been read. */
  files: FileInfo[];
  /** The path of the selected file, once its preview has shown it to be a program. */
  program?: string;
  /** Whether the user has answered the offer to make this the system disk. */
  hasAnsweredOffer?: boolean;
  /** The sector that the sector editor shows. */
  sector: number;
  /** Bytes typed over that sector, and not yet written. */
  edit?: { before: Uint8Array; bytes: Uint8Array };
}

export const useDrives = defineStore('drives', () => {
  const layout = useLayout();
  const documents = useDocuments();
  const all = shallowRef<Drive[]>([]);
  const places = reactive(new Map<string, Browsing>());
  /** The disk that was opened or looked at last. */
  const chosen = ref<string>();
  const convertLineEnds = useSwitch('convertLineEnds');

  const named = (name: string): Drive | undefined => all.value.find((drive) => drive.name === name);
  const system = computed(() => all.value.find(({ isSystem }) => isSystem));
  const current = computed(() => named(chosen.value ?? '') ?? all.value.at(0));

  /**
   * Returns the user's place in a disk, which starts at the root. The object is reactive, and views change it directly.
   */
  function placeIn(drive: string): Browsing {
    if (!places.has(drive)) places.set(drive, { directory: '/', selection: [], files: [], sector: 0 });
    return places.get(drive) as Browsing;
  }

  /** Returns the name by which the editor knows a file on a disk: `image,path`. */
  const wholePath = (drive: string, path: string): string => `${named(drive)?.image},${path.slice(1)}`;

  function browse(drive: string, directory: string, selection: string[] = []): void {
    Object.assign(placeIn(drive), { directory, selection });
    layout.open(driveTab('disk', drive));
  }

  /** Opens the sector editor. It stays at its own sector if that has changes which are not written. */
  function showSector(drive: string, sector: number): void {
    if (!placeIn(drive).edit) placeIn(drive).sector = sector;
    layout.open(driveTab('sectors', drive));
  }

  listenToHost({
    drivesChanged(drives) {
      all.value = drives;
      // An ejected disk loses its place and its tabs.
      for (const name of [...places.keys()].filter((name) => !named(name))) places.delete(name);
      for (const tab of layout.tabs) if ('drive' in tab && !named(tab.drive)) layout.close(tab.id);
      void documents.reloadUnchanged();
    },
  });

  watch(
    () => layout.active,
    (tab) => {
      if (tab && 'drive' in tab) chosen.value = tab.drive;
    },
  );

  return { all, chosen, current, system, convertLineEnds, named, placeIn, wholePath, browse, showSector };
});
