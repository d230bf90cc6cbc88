// Lets any code show a dialog and await its result. One dialog is open at a time, and App.vue draws it.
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
/** Each dialog gets a new key, so that Vue does not reuse the state of an earlier one of the same kind. */
let lastKey = 0;

/**
 * Shows a dialog, and cancels any that is open. The component emits `done` with its result, or with none if cancelled.
 */
export function showDialog<Result>(component: Component, props: object = {}): Promise<Result | undefined> {
  shownDialog.value?.finish(undefined);
  return new Promise((resolve) => {
    const finish = (result: unknown): void => {
      shownDialog.value = undefined;
      resolve(result as Result | undefined);
    };
    lastKey++;
    shownDialog.value = { component, props, key: lastKey, finish };
  });
}

/** Asks a question, with a button for each choice. The last choice is the default. */
export function choose<Choice extends string>(
  title: string,
  message: string,
  choices: readonly Choice[],
): Promise<Choice | undefined> {
  return showDialog(ChoiceDialog, { title, message, choices });
}

/** Has the user pick an item from a list that can be searched. */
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
  /** Acts on the text. If that fails, the dialog stays open and says why. */
  submit: (text: string) => Promise<unknown>;
}

/** Asks for a line of text. */
export function prompt(wanted: Prompt): Promise<string | undefined> {
  return showDialog(PromptDialog, wanted);
}
