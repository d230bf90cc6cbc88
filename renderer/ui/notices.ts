// The store of the short messages that NoticeStack shows over the window. Information goes away by itself, and an error
// stays until it is dismissed. A message that is repeated is shown only once.
import { defineStore } from 'pinia';
import { ref } from 'vue';

const INFO_MILLISECONDS = 6000;
const MAX_NOTICES = 4;

interface Notice {
  kind: 'info' | 'error';
  message: string;
}

export const useNotices = defineStore('notices', () => {
  const all = ref<Notice[]>([]);

  function dismiss(message: string): void {
    all.value = all.value.filter((notice) => notice.message !== message);
  }

  function show(kind: Notice['kind'], message: string): void {
    dismiss(message);
    all.value = [...all.value, { kind, message }].slice(-MAX_NOTICES);
    if (kind === 'info') setTimeout(() => dismiss(message), INFO_MILLISECONDS);
  }

  return { all, show, dismiss };
});
