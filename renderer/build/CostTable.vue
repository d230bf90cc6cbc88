<!--
  The bytes and cycles of a compiled program, with their change since the last build: first the whole program, then each
  function that has changed, in whichever file, and then the other functions of the file that is listed.
-->
<script setup lang="ts">
import { computed } from 'vue';
import type { FunctionChange } from '@core/common/code-costs';
import { baseName } from '@core/common/source-files';
import { useDocuments } from '../editor/documents';
import FoldingSection from '../ui/FoldingSection.vue';
import CostChange from './CostChange.vue';
import { useCosts } from './costs';

const { file } = defineProps<{ file: string }>();
const costs = useCosts();
const documents = useDocuments();

const rows = computed(() => [
  ...costs.functions.filter(({ state }) => state !== 'same'),
  ...costs.functions.filter((cost) => cost.state === 'same' && cost.file === file),
]);

function remarkOn(cost: FunctionChange): string {
  const place = cost.file === file ? [] : [baseName(cost.file)];
  const state = cost.state === 'new' || cost.state === 'removed' ? [cost.state] : [];
  return [...place, ...state].join(', ');
}

const figure = (amount: number): string => amount.toLocaleString('en-US');
</script>

<template>
  <FoldingSection v-if="costs.program" title="Size and time" class="costs">
    <div class="scroll rows" tabindex="0">
      <table class="table">
        <thead>
          <tr>
            <th>Since the last build</th>
            <th class="number">Bytes</th>
            <td />
            <th class="number unit">{{ costs.program.timeUnit }}s</th>
            <td />
          </tr>
        </thead>
        <tbody>
          <tr class="program">
            <th class="name cut" scope="row">Whole program</th>
            <td class="number">{{ figure(costs.program.bytes) }}</td>
            <td class="change"><CostChange :amount="costs.program.change.bytes" /></td>
            <td class="number">{{ figure(costs.program.time) }}</td>
            <td class="change"><CostChange :amount="costs.program.change.time" /></td>
          </tr>
          <tr v-for="(cost, index) in rows" :key="index">
            <th class="name cut" scope="row">
              <s v-if="cost.state === 'removed'" class="code">{{ cost.name }}</s>
              <button v-else class="code" @click="documents.goTo(cost, cost.name)">{{ cost.name }}</button>
              <span class="muted remark">{{ remarkOn(cost) }}</span>
            </th>
            <td class="number">{{ figure(cost.bytes) }}</td>
            <td class="change"><CostChange :amount="cost.change.bytes" /></td>
            <td class="number">{{ figure(cost.time) }}</td>
            <td class="change"><CostChange :amount="cost.change.time" /></td>
          </tr>
        </tbody>
      </table>
    </div>
    <p v-if="costs.areOld" class="muted note cut">From the last build without errors.</p>
    <p
      v-else
      class="muted note cut"
      title="Loops and calls are not followed, and the library is left out. Profile measures a run."
    >
      <span class="unit">{{ costs.program.timeUnit }}s</span> are a static sum: each instruction once.
    </p>
  </FoldingSection>
</template>

<style scoped>
.costs {
  flex: none;
  border-top: 1px solid var(--border);
  border-bottom: 0;
}
.rows {
  max-height: clamp(68px, 16vh, 200px);
}
.table .name {
  width: 100%;
  max-width: 0;
}
.table .number {
  padding: 0 0 0 4px;
}
.table .change {
  min-width: 40px;
  padding: 0 4px;
  font-variant-numeric: tabular-nums;
}
.table .program > * {
  font-weight: 600;
}
thead td {
  border-bottom: 1px solid var(--border);
}
button:hover {
  text-decoration: underline;
}
.remark {
  margin-left: 6px;
}
.unit {
  text-transform: capitalize;
}
.note {
  padding: 2px var(--gap) 0;
  font-size: 11px;
}
</style>
