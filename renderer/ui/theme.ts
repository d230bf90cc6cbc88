// Chooses the light or the dark theme, and sets it on the root element, where tokens.css turns it into colours.
import { computed, ref, watchEffect } from 'vue';
import { usePreference } from './preferences';

const query = matchMedia('(prefers-color-scheme: dark)');
const systemIsDark = ref(query.matches);
query.addEventListener('change', () => (systemIsDark.value = query.matches));

/** The user's choice is `system`, `light` or `dark`. */
export const themeChoice = usePreference('theme', 'system');

/** The theme in force is `light` or `dark`. */
export const theme = computed(() => {
  if (themeChoice.value !== 'system') return themeChoice.value;
  return systemIsDark.value ? 'dark' : 'light';
});

// The element changes at once, so that `token` never reads the old theme's colours.
watchEffect(() => (document.documentElement.dataset.theme = theme.value), { flush: 'sync' });

/** Returns the value of a variable of tokens.css, for a canvas or a terminal, which cannot use `var(...)`. */
export function token(name: string): string {
  // Reading the theme makes an effect that calls this function run again when the theme changes.
  if (!theme.value) return '';
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
