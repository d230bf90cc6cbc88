// The store of the Search view: the query and its matches. The host searches the project and the open disks, and is
// sent the text of any unsaved documents.
import { defineStore } from 'pinia';
import { ref, shallowRef } from 'vue';
import type { Match, Query } from '@core/common/search';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import { useLayout } from './layout';

export const useSearch = defineStore('search', () => {
  const query = ref<Query>({ text: '', matchCase: false, wholeWord: false });
  const matches = shallowRef<Match[]>();
  /** This count goes up whenever the search field should take the focus. */
  const focusRequests = ref(0);

  async function run(): Promise<void> {
    if (query.value.text === '') matches.value = undefined;
    else matches.value = await host.search({ ...query.value }, useDocuments().unsaved());
  }

  /** Brings the Search view to the front, and searches with these changes to the query. */
  async function show(wanted: Partial<Query>): Promise<void> {
    Object.assign(query.value, wanted);
    useLayout().show('search');
    focusRequests.value++;
    await run();
  }

  return { query, matches, focusRequests, run, show };
});
