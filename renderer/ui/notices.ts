// The store of the short messages that NoticeStack shows over the window. Information goes away by itself, and an error
// stays until it is dismissed. A message that is repeated is shown only once.
import { defineStore } from 'pinia';
import { ref } from 'vue';

const INFO_MILLISECONDS = 6000;
/** An offer has to be read, and then reached with the pointer. */
const OFFER_MILLISECONDS = 15_000;
const MAX_NOTICES = 4;

/** What the user can do about a notice, as a button. */
export interface Remedy {
  label: string;
  run(): unknown;
}

interface Notice {
  kind: 'info' | 'error';
  message: string;
  remedies: Remedy[];
}

export const useNotices = defineStore('notices', () => {
  const all = ref<Notice[]>([]);

  function dismiss(message: string): void {
    all.value = all.value.filter((notice) => notice.message !== message);
  }

  function show(kind: Notice['kind'], message: string, ...offered: (Remedy | undefined)[]): void {
    dismiss(message);
    const remedies = offered.filter((remedy) => remedy !== undefined);
    all.value = [...all.value, { kind, message, remedies }].slice(-MAX_NOTICES);
    if (kind === 'info')
      setTimeout(() => dismiss(message), remedies.length > 0 ? OFFER_MILLISECONDS : INFO_MILLISECONDS);
  }

  return { all, show, dismiss };
});
