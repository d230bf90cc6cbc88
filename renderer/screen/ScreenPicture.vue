<!--
  A machine's picture, as large as there is room for in its true shape. It takes the keyboard and the pointer for the machine,
  and never captures the pointer: the guest's own is moved to wherever the host's is.
-->
<script setup lang="ts">
import { computed, onBeforeUnmount, onMounted, shallowRef, useTemplateRef, watchEffect } from 'vue';
import { JOYSTICKS, POINTER } from '@core/common/controls';
import { KEYBOARD, type MachineInput } from '@core/common/devices';
import type { ScreenInfo } from '@main/host/api';
import { fitPicture, type Place } from './fit';
import { useGamepads } from './gamepads';
import { HeldKeys } from './keys';
import type { Monitor } from './monitor';
import type { Size } from './painter';
import ScreenText from './ScreenText.vue';

/** The first two buttons have the same bits in a pointer's event as in a machine's input. */
const BUTTONS = 0b11;

const { monitor, info } = defineProps<{ monitor: Monitor; info: ScreenInfo }>();
const emit = defineEmits<{ input: [input: MachineInput] }>();
const stage = useTemplateRef<HTMLElement>('stage');
const glass = useTemplateRef<HTMLElement>('glass');
const activeArea = useTemplateRef<HTMLElement>('activeArea');
const field = useTemplateRef<HTMLTextAreaElement>('field');
const keys = new HeldKeys((input) => emit('input', { ...input, device: KEYBOARD }));
const room = shallowRef<Size>({ width: 0, height: 0 });

const size = computed(() => fitPicture(monitor.format.value, room.value));
/** Gives where a part of the picture lies on the glass. */
function placeOf(part: 'active' | 'textArea'): Place {
  const format = monitor.format.value;
  if (!format) return { left: 0, top: 0, width: 0, height: 0 };
  const across = size.value.width / format.width;
  const down = size.value.height / format.height;
  const { x, y, width, height } = format[part] ?? format.active;
  return { left: x * across, top: y * down, width: width * across, height: height * down };
}
const active = computed(() => placeOf('active'));
const textArea = computed(() => placeOf('textArea'));
const inPixels = (lengths: object): Record<string, string> =>
  Object.fromEntries(Object.entries(lengths).map(([name, length]) => [name, `${length}px`]));

const hasSelection = (): boolean => {
  const selection = getSelection();
  return selection !== null && !selection.isCollapsed && stage.value?.contains(selection.anchorNode) === true;
};
const focus = (): void => field.value?.focus({ preventScroll: true });

function onKeyDown(event: KeyboardEvent): void {
  const isPaste = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === 'v';
  if (keys.down(event, hasSelection()) || isPaste) focus();
}

function typeFieldText(event: Event): void {
  if (!field.value?.value || (event instanceof InputEvent && event.isComposing)) return;
  emit('input', { device: KEYBOARD, kind: 'type', text: field.value.value });
  field.value.value = '';
}

function onFocusOut({ relatedTarget }: FocusEvent): void {
  const isWithin = relatedTarget instanceof Node && stage.value?.contains(relatedTarget);
  if (!isWithin) keys.releaseAll();
}

let buttonsDown = 0;

function point({ clientX, clientY, buttons }: PointerEvent): void {
  const box = activeArea.value?.getBoundingClientRect();
  if (!box?.width || !info.hasPointer) return;
  const within = (fraction: number): number => Math.min(1, Math.max(0, fraction));
  buttonsDown = buttons & BUTTONS;
  const x = within((clientX - box.left) / box.width);
  const y = within((clientY - box.top) / box.height);
  const state = { x, y, buttons: buttonsDown };
  const stick = monitor.pointerStick.value;
  if (stick === undefined) emit('input', { device: POINTER, kind: 'point', ...state });
  else emit('input', { device: JOYSTICKS, kind: 'tilt', stick, ...state });
}

/** A drag that began on the screen goes on outside it, and one that began elsewhere is not the machine's. */
function followPointer(event: PointerEvent): void {
  const isOver = event.target instanceof Node && stage.value?.contains(event.target);
  if (buttonsDown !== 0 || (isOver && event.buttons === 0)) point(event);
}

function onPointerUp(event: PointerEvent): void {
  if (buttonsDown === 0) return;
  point(event);
  if (!hasSelection()) focus();
}

/** The second button is the guest's, unless there is selected text to copy. */
function onContextMenu(event: MouseEvent): void {
  if (!hasSelection()) event.preventDefault();
}

const WINDOW_LISTENERS = { pointermove: followPointer, pointerup: onPointerUp, pointercancel: onPointerUp };
const listening = new AbortController();
const observer = new ResizeObserver(([{ contentRect }]) => {
  room.value = { width: contentRect.width, height: contentRect.height };
});

onMounted(() => {
  glass.value?.prepend(monitor.painter.element);
  if (stage.value) observer.observe(stage.value);
  for (const [name, listener] of Object.entries(WINDOW_LISTENERS))
    window.addEventListener(name as keyof typeof WINDOW_LISTENERS, listener, { signal: listening.signal });
});
onBeforeUnmount(() => {
  keys.releaseAll();
  observer.disconnect();
  listening.abort();
});
watchEffect(() => {
  const { width, height } = size.value;
  if (width > 0) monitor.painter.fit({ width: width * devicePixelRatio, height: height * devicePixelRatio });
});
useGamepads(
  () => info.sticks.length,
  (input) => emit('input', { ...input, device: JOYSTICKS }),
);

defineExpose({ focus, fillScreen: () => stage.value?.requestFullscreen() });
</script>

<template>
  <div
    ref="stage"
    class="grow machine-screen"
    tabindex="-1"
    @keydown="onKeyDown"
    @keyup="keys.up"
    @focusout="onFocusOut"
    @pointerdown="point"
    @contextmenu="onContextMenu"
  >
    <div ref="glass" class="glass" :style="inPixels(size)">
      <div ref="activeArea" class="active" :style="inPixels(active)">
        <div v-if="!monitor.text.value" role="img" aria-label="A graphics screen" />
      </div>
      <div v-if="monitor.text.value" class="text-area" :style="inPixels(textArea)">
        <ScreenText :rows="monitor.text.value" :size="textArea" />
      </div>
    </div>
    <textarea
      ref="field"
      aria-label="Screen input"
      autocapitalize="off"
      autocomplete="off"
      spellcheck="false"
      @input="typeFieldText"
      @compositionend="typeFieldText"
    />
  </div>
</template>

<style scoped>
.machine-screen {
  position: relative;
  overflow: clip;
  outline: none;
  background: var(--screen-surround);
  touch-action: none;
}
.glass {
  position: absolute;
}
.glass :deep(.picture),
.glass :deep(canvas) {
  display: block;
  width: 100%;
  height: 100%;
}
.active,
.text-area {
  position: absolute;
}
textarea {
  position: absolute;
  bottom: 0;
  left: 0;
  width: 1px;
  height: 1px;
  padding: 0;
  border: 0;
  opacity: 0;
  /* Even an unseen caret would have the page drawn again at each blink. */
  caret-color: transparent;
  resize: none;
}
</style>
