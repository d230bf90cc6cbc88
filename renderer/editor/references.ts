// The store of the References view: the places of the name that was last asked about, or what a rename has left to be
// looked at.
import { defineStore } from 'pinia';
import { shallowRef } from 'vue';
import type { Reference } from '@main/host/api';
import type { Command } from '../ui/command';
import { useLayout } from '../workbench/layout';

export interface ReferenceList {
  heading: string;
  places: Reference[];
  /** The buttons beside the heading. */
  actions?: Pick<Command, 'title' | 'enabled' | 'run'>[];
}

export const useReferences = defineStore('references', () => {
  const list = shallowRef<ReferenceList>();

  function show(shown: ReferenceList): void {
    list.value = shown;
    useLayout().show('references');
  }

  return { list, show };
});
