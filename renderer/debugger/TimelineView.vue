<!--
  The timeline of the program under the debugger: the kept stretch of its run, the present moment, and marks for output,
  input, breakpoints and the end. It is a slider, whose value is a count of instructions.
-->
<script setup lang="ts">
import { computed, useTemplateRef } from 'vue';
import { count } from '@core/common/format';
import type { MarkKind } from '@core/debugger/timeline';
import { useDebugging } from './debugging';
import { useTimeline } from './timeline';

/** The marks are drawn on a grid of this many steps, so that a crowded run still makes a short path. */
const STEPS = 2000;
/** A click this near to a mark goes to the mark. */
const SNAP_PIXELS = 4;
/** An arrow key moves by this share of the run, and by ten times as much with Shift. */
const KEY_SHARE = 0.01;

/** Each kind of mark has its own height as well as its own colour. The track is 20 high. */
const KINDS: { kind: MarkKind; title: string; top: number; bottom: number }[] = [
  { kind: 'output', title: 'Output', top: 10, bottom: 20 },
  { kind: 'input', title: 'Input', top: 0, bottom: 10 },
  { kind: 'breakpoint', title: 'Breakpoint', top: 0, bottom: 20 },
];

const debugging = useDebugging();
const { timeline, position, seek } = useTimeline();
const track = useTemplateRef<HTMLElement>('track');

const length = computed(() => timeline.value.present - timeline.value.earliest);
const allMarks = computed(() => KINDS.flatMap(({ kind }) => timeline.value.marks[kind]).sort((a, b) => a - b));

function shareOf(at: number): number {
  return length.value === 0 ? 0 : (at - timeline.value.earliest) / length.value;
}

const paths = computed(() =>
  KINDS.map(({ kind, top, bottom }) => {
    const steps = new Set(timeline.value.marks[kind].map((at) => Math.round(STEPS * shareOf(at))));
    return { kind, path: [...steps].map((step) => `M${step} ${top}V${bottom}`).join('') };
  }),
);

const summary = computed(() => {
  const { view } = debugging;
  const { earliest, present } = timeline.value;
  const whole = count(present, 'instruction');
  if (view?.end) return `${view.reason} after ${whole}${view.end.hasStoredChanges ? ', with its files stored' : ''}`;
  const moment = position.value < present ? `${position.value.toLocaleString('en-US')} of ${whole}` : whole;
  return earliest > 0 ? `After ${moment}; kept from ${earliest.toLocaleString('en-US')}` : `After ${moment}`;
});

function seekPointer({ clientX }: PointerEvent, snapPixels: number): void {
  const box = track.value?.getBoundingClientRect();
  if (!box) return;
  const perPixel = length.value / box.width;
  const at = timeline.value.earliest + (clientX - box.left) * perPixel;
  const distance = (mark: number): number => Math.abs(mark - at);
  const near = allMarks.value.filter((mark) => distance(mark) <= snapPixels * perPixel);
  // The two ends must stay within reach, whatever marks lie beside them.
  const isWithin = clientX > box.left && clientX < box.right;
  const nearest = isWithin ? near.sort((left, right) => distance(left) - distance(right)).at(0) : undefined;
  seek(nearest ?? at);
}

function onPress(event: PointerEvent): void {
  if (event.button !== 0) return;
  (event.currentTarget as HTMLElement).setPointerCapture(event.pointerId);
  seekPointer(event, SNAP_PIXELS);
}

function onDrag(event: PointerEvent): void {
  if ((event.currentTarget as HTMLElement).hasPointerCapture(event.pointerId)) seekPointer(event, 0);
}

function goalOfKey({ key, shiftKey }: KeyboardEvent): number | undefined {
  const { earliest, present } = timeline.value;
  const step = Math.ceil(length.value * KEY_SHARE * (shiftKey ? 10 : 1));
  const goals: Partial<Record<string, number>> = {
    ArrowLeft: position.value - step,
    ArrowRight: position.value + step,
    PageUp: allMarks.value.findLast((mark) => mark < position.value) ?? earliest,
    PageDown: allMarks.value.find((mark) => mark > position.value) ?? present,
    Home: earliest,
    End: present,
  };
  return goals[key];
}

function onKey(event: KeyboardEvent): void {
  const goal = event.ctrlKey || event.metaKey || event.altKey ? undefined : goalOfKey(event);
  if (goal === undefined) return;
  event.preventDefault();
  seek(goal);
}
</script>

<template>
  <div class="column timeline">
    <div class="row muted caption">
      <span class="cut grow" :class="{ ended: debugging.view?.end }" :title="summary">{{ summary }}</span>
      <span v-for="{ kind, title } in KINDS" :key="kind" class="row key"><i :class="kind" />{{ title }}</span>
    </div>
    <div
      class="slider"
      role="slider"
      tabindex="0"
      aria-label="Timeline"
      title="Click or drag to go to a moment. The arrow keys move a little, and Page Up and Page Down from mark to mark."
      :aria-valuemin="timeline.earliest"
      :aria-valuemax="timeline.present"
      :aria-valuenow="position"
      :aria-valuetext="summary"
      @pointerdown="onPress"
      @pointermove="onDrag"
      @keydown="onKey"
    >
      <div ref="track" class="track" :style="{ '--now': `${100 * shareOf(position)}%` }">
        <svg :viewBox="`0 0 ${STEPS} 20`" preserveAspectRatio="none" aria-hidden="true">
          <path v-for="{ kind, path } in paths" :key="kind" :class="kind" :d="path" />
        </svg>
        <span v-if="timeline.hasEnded" class="end" />
        <span class="now" />
      </div>
    </div>
  </div>
</template>

<style scoped>
.timeline {
  justify-content: center;
  font-size: var(--text-small);
}
.caption {
  gap: 12px;
  padding: 0 14px;
  font-variant-numeric: tabular-nums;
}
.ended {
  font-weight: 600;
  color: var(--text);
}
.key {
  flex: none;
  gap: 5px;
}
.key i {
  width: 3px;
  height: 10px;
  background: currentColor;
}
.output {
  color: var(--part-code);
}
.input {
  color: var(--good);
}
.breakpoint {
  color: var(--error);
}
.slider {
  margin: 0 4px;
  padding: 6px 10px;
  border-radius: var(--radius);
  cursor: pointer;
  touch-action: none;
}
.slider:focus-visible {
  outline-width: 1px;
}
.track {
  position: relative;
  height: 20px;
  border-radius: 3px;
  background: linear-gradient(to right, var(--selected) var(--now), var(--part-free) var(--now));
}
svg {
  display: block;
  width: 100%;
  height: 100%;
  overflow: visible;
}
path {
  stroke: currentColor;
  stroke-width: 2;
  vector-effect: non-scaling-stroke;
}
.end,
.now {
  position: absolute;
}
.end {
  inset: 0 -6px 0 auto;
  width: 6px;
  border-radius: 0 3px 3px 0;
  background: var(--muted);
}
.now {
  top: -3px;
  bottom: -3px;
  left: calc(var(--now) - 1px);
  width: 2px;
  background: var(--accent);
}
.now::before {
  content: '';
  position: absolute;
  top: -2px;
  left: -4px;
  border: 5px solid transparent;
  border-top: 6px solid var(--accent);
}
</style>
