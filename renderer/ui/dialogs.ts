import { shallowRef, type Component } from 'vue';
import ChoiceDialog from './ChoiceDialog.vue';
import type { PickItem } from './pick-item';
import PickDialog from './PickDialog.vue';
import PromptDialog from './PromptDialog.vue';

export const shownDialog = shallowRef<{
  component: Component;
  props: object;
  key: number;
  finish(result: unknown): void;
}>();
let opened = 0;

/** The component emits `done`, with a result or, if it was cancelled, without. */
export function showDialog<Result>(component: Component, props: object = {}): Promise<Result | undefined> {
  shownDialog.value?.finish(undefined);
  return new Promise((resolve) => {
    const finish = (result: unknown): void => {
      shownDialog.value = undefined;
      resolve(result as Result | undefined);
    };
    shownDialog.value = { component, props, key: ++opened, finish };
  });
}

/** The last choice is the default. */
export function choose<Choice extends string>(
  title: string,
  message: string,
  choices: readonly Choice[],
): Promise<Choice | undefined> {
  return showDialog(ChoiceDialog, { title, message, choices });
}

export function pick<Item extends PickItem>(
  title: string,
  placeholder: string,
  items: readonly Item[],
): Promise<Item | undefined> {
  return showDialog(PickDialog, { title, placeholder, items });
}

export interface Prompt {
  title: string;
  label: string;
  action: string;
  initial?: string;
  /** If it fails, the dialog stays open and says why. */
  submit: (text: string) => Promise<unknown>;
}

export function prompt(wanted: Prompt): Promise<string | undefined> {
  return showDialog(PromptDialog, wanted);
}
