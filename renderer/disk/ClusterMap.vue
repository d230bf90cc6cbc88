<!--
  A disk's space as a grid of coloured cells: free, used, the system's, damaged, or part of a selected file. A cluster is
  the unit in which OS-9 allocates sectors; on a large disk a cell stands for several. A click picks a cell's first sector.
-->
<script setup lang="ts">
import { computed, onBeforeUnmount, onMounted, ref, useTemplateRef, watchPostEffect } from 'vue';
import { count } from '@core/common/format';
import type { ClusterMap } from '@core/disks/rbf/describe/cluster-map';
import type { FileInfo } from '@core/disks/rbf/describe/files';
import { token } from '../ui/theme';

/** A cell's state is an index into this list. The host gives the first four states, and this view adds the last. */
const LEGEND = [
  { title: 'Free', colour: 'part-free' },
  { title: 'Used', colour: 'part-code' },
  { title: 'System', colour: 'part-stack' },
  { title: 'Damaged', colour: 'error' },
  { title: 'Selected', colour: 'part-lit' },
];
const SELECTED = LEGEND.length - 1;
/** These three are in pixels. The pitch is the distance from one cell to the next. */
const WANTED_HEIGHT = 150;
const MIN_PITCH = 4;
const MAX_PITCH = 12;

const { map, selected } = defineProps<{ map: ClusterMap; selected: FileInfo[] }>();
const emit = defineEmits<{ pick: [sector: number] }>();
const canvas = useTemplateRef<HTMLCanvasElement>('canvas');
const width = ref(0);
/** The sector under the mouse. */
const pointed = ref<number>();

const pitch = computed(() => {
  const areaPerCell = (width.value * WANTED_HEIGHT) / map.cells.length;
  return Math.max(MIN_PITCH, Math.min(MAX_PITCH, Math.floor(Math.sqrt(areaPerCell))));
});
const columns = computed(() => Math.max(1, Math.floor(width.value / pitch.value)));
const height = computed(() => (width.value === 0 ? 0 : Math.ceil(map.cells.length / columns.value) * pitch.value));

const states = computed(() => {
  const cells = map.cells.slice();
  // A file takes up its descriptor's sector and its segments, which are runs of sectors.
  const runs = selected.flatMap((file) => [{ lsn: file.sector, sectors: 1 }, ...file.segments]);
  for (const { lsn, sectors } of runs) {
    const firstCell = Math.floor(lsn / map.sectorsPerCell);
    const endCell = Math.ceil((lsn + sectors) / map.sectorsPerCell);
    cells.fill(SELECTED, firstCell, endCell);
  }
  return cells;
});
/** The picture in words, for screen readers. */
const summary = computed(() =>
  LEGEND.map(
    ({ title }, state) => `${states.value.filter((cell) => cell === state).length} ${title.toLowerCase()}`,
  ).join(', '),
);

function sectorAt({ offsetX, offsetY }: MouseEvent): number | undefined {
  const column = Math.floor(offsetX / pitch.value);
  const row = Math.floor(offsetY / pitch.value);
  const cell = row * columns.value + column;
  return column < columns.value && cell < map.cells.length ? cell * map.sectorsPerCell : undefined;
}

watchPostEffect(() => {
  const context = canvas.value?.getContext('2d');
  if (!context) return;
  context.canvas.width = width.value * devicePixelRatio;
  context.canvas.height = height.value * devicePixelRatio;
  context.scale(devicePixelRatio, devicePixelRatio);
  const colours = LEGEND.map(({ colour }) => token(colour));
  states.value.forEach((state, cell) => {
    context.fillStyle = colours[state];
    const left = (cell % columns.value) * pitch.value;
    const top = Math.floor(cell / columns.value) * pitch.value;
    context.fillRect(left, top, pitch.value - 1, pitch.value - 1);
  });
});

// A new width changes the canvas's height, which must not happen inside the observer's own callback.
const observer = new ResizeObserver(([{ contentRect }]) =>
  requestAnimationFrame(() => (width.value = Math.floor(contentRect.width))),
);
onMounted(() => {
  if (canvas.value) observer.observe(canvas.value);
});
onBeforeUnmount(() => observer.disconnect());
</script>

<template>
  <canvas
    ref="canvas"
    role="img"
    :aria-label="`Cluster map: ${summary}`"
    :style="{ height: `${height}px` }"
    :title="pointed === undefined ? undefined : `Sector ${pointed}; click to look at it`"
    @mousemove="pointed = sectorAt($event)"
    @click="pointed !== undefined && emit('pick', pointed)"
  />
  <p class="row legend muted">
    <span v-for="{ title, colour } in LEGEND" :key="title"
      ><i :style="{ background: `var(--${colour})` }" />{{ title }}</span
    >
    <span v-if="map.sectorsPerCell > 1">A cell is {{ count(map.sectorsPerCell, 'sector') }}</span>
  </p>
</template>

<style scoped>
canvas {
  display: block;
  width: 100%;
  cursor: pointer;
}
.legend {
  flex-wrap: wrap;
  gap: 0 12px;
  margin-top: 6px;
  font-size: 11px;
}
i {
  display: inline-block;
  width: 8px;
  height: 8px;
  margin-right: 4px;
  border-radius: 2px;
}
</style>
