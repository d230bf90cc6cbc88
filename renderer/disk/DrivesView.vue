<!--
  The Drives view: each booted machine's drives, the open disks' lights and, for the current disk, its free space, its
  cluster map, and two of OS-9's own tables. The drive table holds what OS-9 has read from the disk's first sector, and
  the device descriptor what it assumes about the drive.
-->
<script setup lang="ts">
import { computed } from 'vue';
import { byteSize } from '@core/common/format';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import EmptyState from '../ui/EmptyState.vue';
import { useLoaded } from '../ui/loading';
import ClusterMap from './ClusterMap.vue';
import DriveLights from './DriveLights.vue';
import { useDrives } from './drives';
import { useHealth } from './health';
import MachineDrives from './MachineDrives.vue';

const drives = useDrives();
const machine = useMachine();
const drive = computed(() => drives.current);
const booted = computed(() => machine.sessions.filter(({ state }) => state.running && state.screen));
const health = useHealth(() => drive.value);
const { value: tables } = useLoaded(
  () => [drive.value, machine.state],
  () => drive.value && host.driveTables(drive.value.name),
);

/** The files that are selected in the disk's tab, which the map lights up. */
const selected = computed(() => {
  const place = drive.value && drives.placeIn(drive.value.name);
  const paths = new Set(place?.selection);
  return place?.files.filter(({ path }) => paths.has(path)) ?? [];
});
const sections = computed(() =>
  tables.value ? { 'Drive table': tables.value.table, 'Device descriptor': tables.value.descriptor } : {},
);
</script>

<template>
  <div v-if="drive" class="grow scroll" tabindex="0">
    <MachineDrives v-for="{ id, state } in booted" :key="id" :session="id" :name="state.name" />
    <h3 v-if="booted.length > 0" class="heading open-disks">Open disks</h3>
    <DriveLights />
    <section class="summary">
      <h3 class="cut">{{ drive.volumeName }}</h3>
      <p class="muted">
        {{ drive.system }}, {{ drive.container }}.
        <template v-if="drive.freeSectors !== undefined"
          >{{ byteSize(drive.freeSectors * drive.sectorSize) }} free of
          {{ byteSize(drive.sectors * drive.sectorSize) }}.</template
        >
      </p>
      <ClusterMap
        v-if="health"
        :map="health.map"
        :selected="selected"
        @pick="(sector) => drive && drives.showSector(drive.name, sector)"
      />
    </section>
    <section v-for="(fields, title) in sections" :key="title">
      <h3 class="heading">{{ title }}</h3>
      <table class="table" :aria-label="title">
        <tbody>
          <tr v-for="{ name, text, meaning } in fields" :key="name" :title="meaning">
            <th scope="row" class="code">{{ name }}</th>
            <td class="code number selectable">{{ text }}</td>
            <td class="muted cut meaning">{{ meaning }}</td>
          </tr>
        </tbody>
      </table>
    </section>
  </div>
  <EmptyState v-else icon="save"
    >Drop a disk image on the window to see its clusters, its drive table and its descriptor.</EmptyState
  >
</template>

<style scoped>
section {
  padding: 12px 4px 4px;
}
.heading {
  padding: 0 var(--gap) 4px;
}
.open-disks {
  padding: 12px 12px 0;
}
.summary {
  padding: 12px 12px 4px;
}
.summary h3 {
  font-size: var(--text-size);
  font-weight: 600;
}
.summary > p.muted:first-of-type {
  margin-bottom: var(--gap);
  font-size: var(--text-small);
}
.meaning {
  width: 100%;
  max-width: 0;
}
</style>
