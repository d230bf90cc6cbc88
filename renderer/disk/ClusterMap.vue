<script setup lang="ts">
import { computed, onBeforeUnmount, onMounted, ref, useTemplateRef, watchPostEffect } from 'vue';
import { count } from '@core/common/format';
import type { ClusterMap } from '@core/disks/rbf/describe/cluster-map';
import type { FileInfo } from '@core/disks/rbf/describe/files';
import { token } from '../ui/theme';

/** In the order of the cells' states. */
const LEGEND = [
  { title: 'Free', colour: 'part-free' },
  { title: 'Used', colour: 'part-code' },
  { title: 'System', colour: 'part-stack' },
  { title: 'Damaged', colour: 'error' },
  { title: 'Selected', colour: 'part-lit' },
];
const WANTED_HEIGHT = 150;

const { map, selected } = defineProps<{ map: ClusterMap; selected: FileInfo[] }>();
const emit = defineEmits<{ pick: [sector: number] }>();
const canvas = useTemplateRef<HTMLCanvasElement>('canvas');
const width = ref(0);
const pointed = ref<number>();

const pitch = computed(() =>
  Math.max(4, Math.min(12, Math.floor(Math.sqrt((width.value * WANTED_HEIGHT) / map.cells.length)))),
);
const columns = computed(() => Math.max(1, Math.floor(width.value / pitch.value)));
const height = computed(() => (width.value === 0 ? 0 : Math.ceil(map.cells.length / columns.value) * pitch.value));

const states = computed(() => {
  const cells = map.cells.slice();
  for (const { lsn, sectors } of selected.flatMap((file) => [{ lsn: file.sector, sectors: 1 }, ...file.segments])) {
    cells.fill(
      LEGEND.length - 1,
      Math.floor(lsn / map.sectorsPerCell),
      Math.ceil((lsn + sectors) / map.sectorsPerCell),
    );
  }
  return cells;
});
const summary = computed(() =>
  LEGEND.map(
    ({ title }, state) => `${states.value.filter((cell) => cell === state).length} ${title.toLowerCase()}`,
  ).join(', '),
);

function sectorAt({ offsetX, offsetY }: MouseEvent): number | undefined {
  const [column, row] = [offsetX, offsetY].map((offset) => Math.floor(offset / pitch.value));
  const cell = row * columns.value + column;
  return column < columns.value && cell < map.cells.length ? cell * map.sectorsPerCell : undefined;
}

watchPostEffect(() => {
  const context = canvas.value?.getContext('2d');
  if (!context) return;
  Object.assign(context.canvas, { width: width.value * devicePixelRatio, height: height.value * devicePixelRatio });
  context.scale(devicePixelRatio, devicePixelRatio);
  const colours = LEGEND.map(({ colour }) => token(colour));
  states.value.forEach((state, cell) => {
    context.fillStyle = colours[state];
    context.fillRect(
      (cell % columns.value) * pitch.value,
      Math.floor(cell / columns.value) * pitch.value,
      pitch.value - 1,
      pitch.value - 1,
    );
  });
});

const observer = new ResizeObserver(([{ contentRect }]) =>
  requestAnimationFrame(() => (width.value = Math.floor(contentRect.width))),
);
onMounted(() => canvas.value && observer.observe(canvas.value));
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
