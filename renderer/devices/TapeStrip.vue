<!-- Eight-hole paper tape, with the sprocket between tracks 3 and 4 and each row's character under it. -->
<script setup lang="ts">
import { computed, nextTick, useTemplateRef, watch } from 'vue';
import type { TapeView } from '@core/common/devices';

const PITCH = 9;
const SPROCKET_PLACE = 3;
const HEIGHT = 10 * PITCH;

const { tape } = defineProps<{ tape: TapeView; label: string }>();
const scroller = useTemplateRef<HTMLElement>('scroller');

const circle = (row: number, place: number, radius: number): string =>
  `M${(row + 0.5) * PITCH - radius} ${(place + 1) * PITCH}a${radius} ${radius} 0 1 0 0-.01`;
const holes = computed(() =>
  Array.from(tape.rows, (row, index) => {
    const tracks = [0, 1, 2, 3, 4, 5, 6, 7].filter((track) => (row >> track) & 1);
    return (
      circle(index, SPROCKET_PLACE, 1.6) +
      tracks.map((track) => circle(index, track < SPROCKET_PLACE ? track : track + 1, 3.2)).join('')
    );
  }).join(''),
);
const characters = computed(() =>
  Array.from(tape.rows, (row) =>
    (row & 0x7f) > 0x20 && (row & 0x7f) < 0x7f ? String.fromCharCode(row & 0x7f) : ' ',
  ).join(''),
);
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
