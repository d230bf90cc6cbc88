<!--
  The memory map of the latest build. Each region, such as a module or its data area, is drawn as a strip with its
  parts in proportion, over a table of their offsets and sizes.
-->
<script setup lang="ts">
import { shallowRef, type CSSProperties } from 'vue';
import { count } from '@core/common/format';
import { addressText } from '@core/common/notation';
import type { MapPart } from '@core/common/toolchain';
import EmptyState from '../ui/EmptyState.vue';
import { useBuild } from './build';

const build = useBuild();
/** The part under the mouse is lit in both the strip and the table. */
const pointed = shallowRef<MapPart>();
const colourOf = ({ kind }: MapPart): CSSProperties => ({ background: `var(--part-${kind})` });
</script>

<template>
  <div v-if="build.report?.map" class="grow scroll map" tabindex="0" @mouseleave="pointed = undefined">
    <section v-for="region in build.report.map.regions" :key="region.title">
      <h3 class="row">
        <span class="heading grow">{{ region.title }}</span><span class="muted total">{{
          count(region.size, region.unit ?? 'byte')
        }}</span>
      </h3>
      <div class="strip" role="img" :aria-label="`${region.title}, in proportion`">
        <div
          v-for="part in region.parts"
          :key="part.start"
          :title="`${part.name}: ${count(part.size, region.unit ?? 'byte')}`"
          :class="{ pointed: part === pointed }"
          :style="[colourOf(part), { flexGrow: part.size }]"
          @mouseenter="pointed = part"
        />
      </div>
      <table class="table">
        <thead>
          <tr>
            <th>Part</th>
            <th class="number">Offset</th>
            <th class="number">{{ region.unit ? 'Words' : 'Bytes' }}</th>
          </tr>
        </thead>
        <tbody>
          <tr
            v-for="part in region.parts"
            :key="part.start"
            :class="{ pointed: part === pointed }"
            @mouseenter="pointed = part"
          >
            <td class="name cut"><span class="swatch" :style="colourOf(part)" />{{ part.name }}</td>
            <td class="number code">{{ addressText(part.start, build.report.notation) }}</td>
            <td class="number code">{{ part.size }}</td>
          </tr>
        </tbody>
      </table>
    </section>
    <section v-if="build.report.map.printed">
      <h3 class="row"><span class="heading">As the original prints it</span></h3>
      <pre class="code selectable scroll" tabindex="0">{{ build.report.map.printed }}</pre>
    </section>
  </div>
  <EmptyState v-else icon="layout"
    >When a source builds without errors, this shows where its code and data go.</EmptyState
  >
</template>

<style scoped>
section {
  padding: 12px 4px 6px;
}
h3,
pre {
  padding: 0 var(--gap);
}
pre {
  padding-top: var(--gap);
  font-size: 11px;
}
.total {
  font-size: var(--text-small);
  font-weight: 400;
}
.strip {
  display: flex;
  gap: 1px;
  height: 26px;
  margin: var(--gap);
  overflow: hidden;
  border-radius: 4px;
}
.strip div {
  flex-basis: 0;
  min-width: 2px;
}
.strip .pointed {
  box-shadow: inset 0 0 0 2px var(--text);
}
tr.pointed {
  background: var(--hover);
}
.name {
  width: 100%;
  max-width: 0;
}
.swatch {
  display: inline-block;
  width: 9px;
  height: 9px;
  margin-right: var(--gap);
  border-radius: 2px;
}
</style>
