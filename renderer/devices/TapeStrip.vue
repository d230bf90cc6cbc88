<!--
  A picture of eight-hole paper tape, which scrolls to follow the reader or punch. Each row of holes is one byte, with its
  lowest bit at the top and its character underneath. The small sprocket hole lies between tracks 3 and 4.
-->
<script setup lang="ts">
import { computed, nextTick, useTemplateRef, watch } from 'vue';
import type { TapeView } from '@core/common/devices';

/** The distance between neighbouring holes, in pixels, both along and across the tape. */
const PITCH = 9;
const TRACKS = [0, 1, 2, 3, 4, 5, 6, 7];
/** A row has nine places for holes. The sprocket takes this one, and the tracks take the rest in order. */
const SPROCKET_PLACE = 3;
const SPROCKET_RADIUS = 1.6;
const HOLE_RADIUS = 3.2;
const HEIGHT = 10 * PITCH;
const WITHOUT_PARITY = 0x7f;

const { tape } = defineProps<{ tape: TapeView; label: string }>();
const scroller = useTemplateRef<HTMLElement>('scroller');

/** Returns the SVG path of one hole. All the holes are drawn as one path, since a tape has thousands. */
function circle(row: number, place: number, radius: number): string {
  const left = (row + 0.5) * PITCH - radius;
  const middle = (place + 1) * PITCH;
  return `M${left} ${middle}a${radius} ${radius} 0 1 0 0-.01`;
}

function holesOfRow(byte: number, row: number): string {
  let path = circle(row, SPROCKET_PLACE, SPROCKET_RADIUS);
  for (const track of TRACKS) {
    const place = track < SPROCKET_PLACE ? track : track + 1;
    if (byte & (1 << track)) path += circle(row, place, HOLE_RADIUS);
  }
  return path;
}

function characterOfRow(byte: number): string {
  const character = String.fromCharCode(byte & WITHOUT_PARITY);
  return /[!-~]/.test(character) ? character : ' ';
}

const holes = computed(() => Array.from(tape.rows, holesOfRow).join(''));
const characters = computed(() => Array.from(tape.rows, characterOfRow).join(''));
/** How far along the picture the reader or punch is, in pixels. */
const head = computed(() => (tape.position - tape.first) * PITCH);

watch(
  () => tape.position,
  async () => {
    await nextTick();
    scroller.value?.scrollTo({ left: head.value - scroller.value.clientWidth / 2 });
  },
  { immediate: true },
);
</script>

<template>
  <div ref="scroller" class="scroll" role="img" tabindex="0" :aria-label="label">
    <svg :width="tape.rows.length * PITCH + 2" :height="HEIGHT + 16">
      <rect :width="tape.rows.length * PITCH" :height="HEIGHT" fill="var(--tape)" />
      <path :d="holes" fill="var(--tape-hole)" />
      <text :x="Array.from(characters, (_, index) => index * PITCH + 1).join(' ')" :y="HEIGHT + 13">
        {{ characters }}
      </text>
      <rect :x="head" width="2" :height="HEIGHT" fill="var(--accent)" />
    </svg>
  </div>
</template>

<style scoped>
svg {
  display: block;
}
text {
  font: 11px var(--font-code);
  white-space: pre;
  fill: var(--muted);
}
</style>
