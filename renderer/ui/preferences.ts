import { computed, reactive, type WritableComputedRef } from 'vue';
import { host } from '../host';

const SAVE_DELAY_MILLISECONDS = 300;

/** The host keeps them, since a browser's own storage is lost whenever the port changes. */
export const preferences = reactive<Record<string, string>>({});
const timers = new Map<string, number>();

export function usePreference(key: string, fallback: string): WritableComputedRef<string> {
  return computed({
    get: () => preferences[key] ?? fallback,
    set(value) {
      preferences[key] = value;
      clearTimeout(timers.get(key));
      timers.set(
        key,
        window.setTimeout(() => void host.setPreference(key, value), SAVE_DELAY_MILLISECONDS),
      );
    },
  });
}

export function useSwitch(key: string): WritableComputedRef<boolean> {
  const text = usePreference(key, 'false');
  return computed({ get: () => text.value === 'true', set: (on) => (text.value = String(on)) });
}
