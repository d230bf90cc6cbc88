// The user's preferences, such as the theme and the sizes of the panes, as text under a key. The host stores them,
// since a browser's own storage is lost whenever the port changes.
import { computed, reactive, type WritableComputedRef } from 'vue';
import { host } from '../host';

const SAVE_DELAY_MILLISECONDS = 300;

/** These are filled from the host when the workbench starts. */
export const preferences = reactive<Record<string, string>>({});
const timers = new Map<string, number>();

/** Returns a preference as a ref. A new value is saved after a pause, so that dragging a splitter saves only once. */
export function usePreference(key: string, fallback: string): WritableComputedRef<string> {
  return computed({
    get: () => preferences[key] ?? fallback,
    set(value) {
      preferences[key] = value;
      clearTimeout(timers.get(key));
      const timer = window.setTimeout(() => {
        void host.setPreference(key, value);
      }, SAVE_DELAY_MILLISECONDS);
      timers.set(key, timer);
    },
  });
}

/** Returns a preference that is on or off, and starts as off. */
export function useSwitch(key: string): WritableComputedRef<boolean> {
  const text = usePreference(key, 'false');
  return computed({ get: () => text.value === 'true', set: (on) => (text.value = String(on)) });
}
