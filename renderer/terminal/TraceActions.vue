<!-- The controls beside the tab of the System calls view. -->
<script setup lang="ts">
import IconButton from '../ui/IconButton.vue';
import { useMachine } from './machine';

const machine = useMachine();
</script>

<template>
  <label class="row muted"><input v-model="machine.tracing" type="checkbox" />Record</label>
  <IconButton icon="clear-all" label="Clear" @click="machine.clearTrace()" />
</template>
