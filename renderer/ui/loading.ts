import { shallowRef, watch, type ShallowRef, type WatchSource } from 'vue';
import { messageOf } from '@core/common/user-error';

/** Loads a value, and again whenever `source` changes. The old value stays meanwhile, and a late answer is dropped. */
export function useLoaded<Value>(
  source: WatchSource,
  load: () => Promise<Value> | undefined,
): { value: ShallowRef<Value | undefined>; failure: ShallowRef<string | undefined> } {
  const value = shallowRef<Value>();
  const failure = shallowRef<string>();
  watch(
    source,
    async (_now, _before, onCleanup) => {
      let wanted = true;
      onCleanup(() => (wanted = false));
      const [loaded, problem] = await Promise.resolve(load()).then(
        (result) => [result, undefined] as const,
        (error: unknown) => [undefined, messageOf(error)] as const,
      );
      if (!wanted) return;
      value.value = loaded;
      failure.value = problem;
    },
    { immediate: true },
  );
  return { value, failure };
}
