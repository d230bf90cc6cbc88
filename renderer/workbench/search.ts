import { defineStore } from 'pinia';
import { ref, shallowRef } from 'vue';
import type { Match, Query } from '@core/common/search';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import { useLayout } from './layout';

export const useSearch = defineStore('search', () => {
  const query = ref<Query>({ text: '', matchCase: false, wholeWord: false });
  const matches = shallowRef<Match[]>();
  /** Goes up whenever the field should take the focus. */
  const summons = ref(0);

  async function run(): Promise<void> {
    matches.value =
      query.value.text === '' ? undefined : await host.search({ ...query.value }, useDocuments().unsaved());
  }

  async function show(wanted: Partial<Query>): Promise<void> {
    Object.assign(query.value, wanted);
    useLayout().bottom = 'search';
    summons.value++;
    await run();
  }

  return { query, matches, summons, run, show };
});
