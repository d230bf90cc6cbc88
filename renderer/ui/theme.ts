import { computed, ref, watchEffect } from 'vue';
import { usePreference } from './preferences';

const query = matchMedia('(prefers-color-scheme: dark)');
const systemIsDark = ref(query.matches);
query.addEventListener('change', () => (systemIsDark.value = query.matches));

/** `system`, `light` or `dark`. */
export const themeChoice = usePreference('theme', 'system');
export const theme = computed(() =>
  themeChoice.value === 'system' ? (systemIsDark.value ? 'dark' : 'light') : themeChoice.value,
);
watchEffect(() => (document.documentElement.dataset.theme = theme.value), { flush: 'sync' });

/** For what is drawn by script, and so cannot say `var(...)`. An effect that calls it follows the theme. */
export function token(name: string): string {
  return theme.value && getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
