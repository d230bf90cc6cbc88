// The way in which a view keeps something from the host up to date, such as a directory's files or a preview.
import { shallowRef, watch, type ShallowRef, type WatchSource } from 'vue';
import { messageOf } from '@core/common/user-error';

/**
 * Calls `load` now, and again whenever `source` changes. The old value stays in view meanwhile, and an answer that
 * comes after a newer load has begun is dropped. When a load fails, `failure` holds its message and there is no value.
 */
export function useLoaded<Value>(
  source: WatchSource,
  load: () => Promise<Value> | undefined,
): { value: ShallowRef<Value | undefined>; failure: ShallowRef<string | undefined> } {
  const value = shallowRef<Value>();
  const failure = shallowRef<string>();
  watch(
    source,
    async (_now, _before, onCleanup) => {
      let isWanted = true;
      onCleanup(() => {
        isWanted = false;
      });
      let loaded: Value | undefined;
      let problem: string | undefined;
      try {
        loaded = await load();
      } catch (error) {
        problem = messageOf(error);
      }
      if (!isWanted) return;
      value.value = loaded;
      failure.value = problem;
    },
    { immediate: true },
  );
  return { value, failure };
}
