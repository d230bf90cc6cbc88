<!-- A control panel: a row of lamps for each register, and the operator's buttons. -->
<script setup lang="ts">
import { computed, ref } from 'vue';
import type { MachineInput, PanelView } from '@core/common/devices';
import { host } from '../host';
import { useMachine } from '../terminal/machine';

const { view } = defineProps<{
  id: string;
  title: string;
  view: PanelView;
  send: (event: MachineInput) => Promise<void>;
}>();
const machine = useMachine();
const INITIAL_JUMP_ADDRESS = 8;
const address = ref(INITIAL_JUMP_ADDRESS);
/** Every row has room for the widest register, so that the lamps line up. */
const width = computed(() => Math.max(...view.lamps.map(({ bits }) => bits)));
</script>

<template>
  <section class="device">
    <h3 class="row">
      <span class="heading grow">{{ title }}</span><span class="muted note">Level {{ view.level }}</span>
    </h3>
    <div v-for="{ name, value, bits } in view.lamps" :key="name" class="row code">
      <span class="muted">{{ name.toUpperCase() }}</span>
      <span class="row lamps" role="img" :aria-label="`${name.toUpperCase()} is ${value}`">
        <i
          v-for="bit in width"
          :key="bit"
          :class="{ lit: (value >> (width - bit)) & 1, absent: width - bit >= bits }"
        />
      </span>
      <span class="grow number">{{ value }}</span>
    </div>
    <form class="row controls" @submit.prevent="send({ device: id, kind: 'jump', address })">
      <input
        v-model.number="address"
        class="code"
        type="number"
        min="0"
        max="65535"
        aria-label="Address to jump to"
        required
      />
      <button class="button small">Jump</button>
      <button
        type="button"
        class="button small"
        :disabled="!machine.state.running"
        @click="host.stop(machine.current?.id)"
      >
        Halt
      </button>
      <button
        type="button"
        class="button small"
        :disabled="machine.state.running"
        @click="send({ device: id, kind: 'restart' })"
      >
        Restart
      </button>
    </form>
    <div class="row controls">
      <span class="muted">Interrupt on level</span>
      <button
        v-for="level in view.interruptLevels"
        :key="level"
        class="button small"
        :aria-label="`Interrupt on level ${level}`"
        @click="send({ device: id, kind: 'interrupt', level })"
      >
        {{ level }}
      </button>
    </div>
  </section>
</template>

<style scoped>
.lamps {
  gap: 3px;
}
i {
  width: 10px;
  height: 10px;
  border-radius: 50%;
  background: var(--part-free);
  box-shadow: inset 0 0 0 1px var(--border-strong);
}
i:nth-child(3n) {
  margin-right: 4px;
}
i.lit {
  background: var(--accent);
  box-shadow: 0 0 5px var(--accent);
}
i.absent {
  visibility: hidden;
}
.controls {
  margin-top: 4px;
}
input.code {
  width: 84px;
  height: 24px;
}
</style>
