<script setup lang="ts">
import { onBeforeUnmount, ref } from 'vue';
import { host } from '../host';
import EmptyState from '../ui/EmptyState.vue';
import { useLoaded } from '../ui/loading';
import { useMachine } from './machine';

const REFRESH_MILLISECONDS = 400;

const machine = useMachine();
const ticks = ref(0);
const timer = setInterval(() => machine.state.running && ticks.value++, REFRESH_MILLISECONDS);
onBeforeUnmount(() => clearInterval(timer));
const { value: tables } = useLoaded(
  () => [machine.state, ticks.value],
  () => (machine.state.running ? host.inspect() : undefined),
);
</script>

<template>
  <div v-if="tables?.length" class="grow scroll" tabindex="0">
    <section v-for="{ title, columns, rows } in tables" :key="title">
      <h3 class="heading">{{ title }}</h3>
      <table v-if="rows.length > 0" class="table" :aria-label="title">
        <thead>
          <tr>
            <th v-for="column in columns" :key="column">{{ column }}</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="(row, index) in rows" :key="index">
            <td v-for="(cell, place) in row" :key="place">{{ cell }}</td>
          </tr>
        </tbody>
      </table>
      <p v-else class="muted">None</p>
    </section>
  </div>
  <EmptyState v-else icon="server-process"
    >While a program or the shell runs, this shows its processes, modules, open paths and locks.</EmptyState
  >
</template>

<style scoped>
section {
  padding: 12px 4px 4px;
}
h3,
p {
  padding: 0 var(--gap) 4px;
}
.table th,
.table td {
  padding: 0 0 0 var(--gap);
}
</style>
