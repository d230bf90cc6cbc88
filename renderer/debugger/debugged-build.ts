// The store of the build that is running under the debugger. While it runs, the gutter and Listing show this build and
// no later one, so its report is adjusted in two ways: its lines follow the user's edits, and its addresses are those
// at which the program has been loaded, so that they agree with the program counter.
import type { Text } from '@codemirror/state';
import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import type { Place } from '@core/common/diagnostics';
import { extensionOf } from '@core/common/source-files';
import type { ListingLine } from '@core/common/toolchain';
import type { BuildReport } from '@main/host/api';
import { useDocuments } from '../editor/documents';
import { LineMap } from './edits';

/** A row of the listing whose line has been changed or removed gets this number, which no line has. */
const NO_LINE = 0;

/** The text of each open file, by its path. */
export type Texts = ReadonlyMap<string, Text>;

export const useDebuggedBuild = defineStore('debugged-build', () => {
  const documents = useDocuments();
  const built = shallowRef<BuildReport>();
  /** A disk that has been booted under the debugger has many builds, and no report of any. */
  const isFollowing = ref(false);
  const loadAddress = ref(0);
  /** A file that is opened only after the build is taken to be as it was built. */
  let builtTexts = new Map<string, Text>();
  /** The files that differ from the build. One that has been closed stays as it was last seen. */
  const edits = shallowRef<ReadonlyMap<string, { text: Text; toNow: LineMap }>>(new Map());

  const openTexts = (): Texts => new Map(documents.all.map(({ path, state }) => [path, state.doc]));

  /** `texts` are the open files as they were when the build was ordered. */
  function adopt(report: BuildReport | undefined, texts: Texts): void {
    built.value = report;
    isFollowing.value = true;
    builtTexts = new Map(texts);
    edits.value = new Map();
    compare(openTexts());
  }

  function leave(): void {
    built.value = undefined;
    isFollowing.value = false;
    loadAddress.value = 0;
    edits.value = new Map();
  }

  function compare(texts: Texts): void {
    if (!isFollowing.value) return;
    for (const [file, text] of texts) {
      const original = builtTexts.get(file) ?? text;
      builtTexts.set(file, original);
      const known = edits.value.get(file);
      if (text === (known?.text ?? original)) continue;
      const others = [...edits.value].filter(([other]) => other !== file);
      if (!text.eq(original)) edits.value = new Map(others).set(file, { text, toNow: LineMap.between(original, text) });
      else if (known) edits.value = new Map(others);
    }
  }
  watch(
    () => isFollowing.value && openTexts(),
    (texts) => texts && compare(texts),
    { flush: 'sync' },
  );

  function shownRow(row: ListingLine): ListingLine {
    const toNow = edits.value.get(row.file)?.toNow;
    const line = toNow ? (toNow.exact(row.line) ?? NO_LINE) : row.line;
    const address = row.isInImage && row.address !== undefined ? row.address + loadAddress.value : row.address;
    return line === row.line && address === row.address ? row : { ...row, line, address };
  }

  const report = computed(() => built.value && { ...built.value, listing: built.value.listing.map(shownRow) });
  const listedFiles = computed(() => [...new Set(built.value?.listing.map(({ file }) => file))]);

  /** A header makes no code, and so is known only by being of another kind than the files in the listing. */
  function hasChanged(file: string): boolean {
    if (!edits.value.has(file)) return false;
    const isOtherKind = listedFiles.value.every((listed) => extensionOf(listed) !== extensionOf(file));
    return listedFiles.value.includes(file) || (isOtherKind && documents.named(file)?.language !== undefined);
  }

  /** Converts a place in the editor to the same place in the build. */
  function asBuilt<Where extends Place>(place: Where): Where {
    return { ...place, line: edits.value.get(place.file)?.toNow.inverted().nearest(place.line) ?? place.line };
  }

  /** Converts a place in the build to the same place in the editor. */
  function asNow(place: Place): Place {
    return { ...place, line: edits.value.get(place.file)?.toNow.nearest(place.line) ?? place.line };
  }

  return { report, loadAddress, openTexts, adopt, leave, hasChanged, asBuilt, asNow };
});
