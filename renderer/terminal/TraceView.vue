<!-- The System calls view: a line for each request that the running program has made, scrolled to the latest. -->
<script setup lang="ts">
import { useTemplateRef, watch } from 'vue';
import EmptyState from '../ui/EmptyState.vue';
import type { ListHandle } from '../ui/list-handle';
import VirtualList from '../ui/VirtualList.vue';
import { useMachine } from './machine';

const machine = useMachine();
const list = useTemplateRef<ListHandle>('list');
watch(
  () => machine.trace,
  ({ length }) => list.value?.reveal(length - 1),
  { flush: 'post' },
);
</script>

<template>
  <VirtualList
    v-if="machine.trace.length > 0"
    ref="list"
    v-slot="{ item }"
    class="code"
    role="document"
    label="System calls"
    :items="machine.trace"
    :row-height="20"
  >
    <span :class="{ error: item.includes('-> error') }">{{ item }}</span>
  </VirtualList>
  <EmptyState v-else icon="list-ordered"
    >Tick Record and run a program to see each request that it makes of OS-9.</EmptyState
  >
</template>
