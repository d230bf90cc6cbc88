// The size of code's text, in pixels. The terminals keep the default, and the user can change the editor's.
import type { WritableComputedRef } from 'vue';
import { usePreference } from './preferences';

export const DEFAULT_FONT_SIZE = 13;
const MIN_FONT_SIZE = 9;
const MAX_FONT_SIZE = 28;

export function useEditorFontSize(): WritableComputedRef<string> {
  return usePreference('font-size', String(DEFAULT_FONT_SIZE));
}

export function changeEditorFontSize(by: number): void {
  const size = useEditorFontSize();
  const wanted = Number(size.value) + by;
  size.value = String(Math.max(MIN_FONT_SIZE, Math.min(MAX_FONT_SIZE, wanted)));
}
