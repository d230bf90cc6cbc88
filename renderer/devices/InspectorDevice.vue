<!-- The tables in which a running machine shows its inner state, such as OS-9's processes, modules and open paths. -->
<script setup lang="ts">
import type { Table } from '@core/common/devices';

defineProps<{ view: Table[] }>();
</script>

<template>
  <section v-for="{ title, columns, rows } in view" :key="title">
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
