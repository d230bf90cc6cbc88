// Whether the debugger's values are shown in hexadecimal: all of them by one switch, or single variables and
// expressions by their own. Both choices are remembered. The host writes each value both ways, so nothing is asked
// anew.
import { defineStore } from 'pinia';
import { computed } from 'vue';
import { usePreference, useSwitch } from '../ui/preferences';

/** A preference is a short text, so the expressions that were chosen longest ago are forgotten beyond this length. */
const MAX_STORED_CHARACTERS = 4000;

export const useRadix = defineStore('radix', () => {
  const isAllHex = useSwitch('debugger.hex');
  /** An expression has no line break, so the preference has one on each line. */
  const stored = usePreference('debugger.hexExpressions', '');
  const expressions = computed(() => stored.value.split('\n').filter((line) => line !== ''));

  function isHex(expression: string): boolean {
    return expressions.value.includes(expression);
  }

  function toggle(expression: string): void {
    const others = expressions.value.filter((other) => other !== expression);
    const all = isHex(expression) ? others : [...others, expression];
    while (all.join('\n').length > MAX_STORED_CHARACTERS) all.shift();
    stored.value = all.join('\n');
  }

  /** `isChosen` says that this value is wanted in hexadecimal whatever the switch says. */
  function textOf({ text, hex = text }: { text: string; hex?: string }, isChosen = false): string {
    return isAllHex.value || isChosen ? hex : text;
  }

  return { isAllHex, isHex, toggle, textOf };
});
