// The store that ties compiled source to its assembly. Each line that makes code has a band of colour, which is the
// same in the editor and in Listing, and the line under the pointer in either is picked out in both.
import { defineStore } from 'pinia';
import { computed, ref, shallowRef } from 'vue';
import type { Place } from '@core/common/diagnostics';
import type { ListingLine } from '@core/common/toolchain';
import { usePreference } from '../ui/preferences';
import { useBuild } from './build';

/** tokens.css has this many colours, from `--band-0`. */
const COLOURS = 6;

/** The colour of each line of one file that has a band, as CSS, by the line's number in the build. */
export type FileBands = ReadonlyMap<number, string>;

/** The colours take turns down the source, so that neighbours always differ. */
function bandsByFile(listing: readonly ListingLine[]): Map<string, FileBands> {
  const linesByFile = new Map<string, Set<number>>();
  for (const { file, line, size } of listing) {
    if (size) linesByFile.set(file, (linesByFile.get(file) ?? new Set<number>()).add(line));
  }
  const bands = new Map<string, FileBands>();
  for (const [file, lines] of linesByFile) {
    const inOrder = [...lines].sort((left, right) => left - right);
    bands.set(file, new Map(inOrder.map((line, index) => [line, `var(--band-${index % COLOURS})`])));
  }
  return bands;
}

export const useBands = defineStore('bands', () => {
  const build = useBuild();
  const preference = usePreference('bands', 'true');
  const isWanted = computed({ get: () => preference.value === 'true', set: (on) => (preference.value = String(on)) });
  /** Listing sets this. The editor has no bands while there is nothing to tie them to. */
  const isListingInView = ref(false);
  const areShown = computed(() => isWanted.value && isListingInView.value);
  const byFile = computed(() => bandsByFile(build.report?.listing ?? []));
  /** The line that the pointer is on, and the side that it is on. */
  const pointed = shallowRef<Place & { side: 'source' | 'listing' }>();

  function point(side: 'source' | 'listing', place: Place | undefined): void {
    const old = pointed.value;
    if (old?.file === place?.file && old?.line === place?.line) return;
    pointed.value = place && { file: place.file, line: place.line, side };
  }

  return { isWanted, isListingInView, areShown, byFile, pointed, point };
});
