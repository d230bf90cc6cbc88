// The programs whose banner the user has hidden. The set outlives the tabs, and lasts until the window closes.
import { reactive } from 'vue';

export const hiddenBanners = reactive(new Set<string>());
