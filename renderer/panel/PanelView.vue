<script setup lang="ts">
import { onBeforeUnmount, ref } from 'vue';
import { count } from '@core/common/format';
import type { Operation } from '@core/common/machine';
import { useDebugging } from '../debugger/debugging';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import EmptyState from '../ui/EmptyState.vue';
import { download, pickFiles } from '../ui/files';
import { useLoaded } from '../ui/loading';
import TapeStrip from './TapeStrip.vue';

const REFRESH_MILLISECONDS = 120;

const [machine, debugging] = [useMachine(), useDebugging()];
const address = ref(8);
const ticks = ref(0);
const timer = setInterval(() => machine.state.running && !debugging.view && ticks.value++, REFRESH_MILLISECONDS);
onBeforeUnmount(() => clearInterval(timer));
const { value: panel } = useLoaded(() => [machine.state, debugging.view, ticks.value], host.panel);

async function operate(operation: Operation): Promise<void> {
  await host.operate(operation);
  ticks.value++;
}

async function loadTape(): Promise<void> {
  const [file] = await pickFiles();
  if (file) await operate({ kind: 'load', name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) });
}

async function saveTape(): Promise<void> {
  download({ name: 'punched.tape', bytes: await host.punchedTape() });
}
</script>

<template>
  <div v-if="panel" class="grow scroll">
    <section>
      <h3 class="row">
        <span class="heading grow">{{ panel.title }}</span><span class="muted note">Level {{ panel.level }}</span>
      </h3>
      <div v-for="{ name, value, bits } in panel.lamps" :key="name" class="row code">
        <span class="muted">{{ name.toUpperCase() }}</span>
        <span class="row lamps" role="img" :aria-label="`${name.toUpperCase()} is ${value}`">
          <i v-for="bit in 18" :key="bit" :class="{ lit: (value >> (18 - bit)) & 1, absent: 18 - bit >= bits }" />
        </span>
        <span class="grow number">{{ value }}</span>
      </div>
      <form class="row controls" @submit.prevent="operate({ kind: 'jump', address })">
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
        <button type="button" class="button small" :disabled="!machine.state.running" @click="host.stop()">Halt</button>
        <button
          type="button"
          class="button small"
          :disabled="machine.state.running"
          @click="operate({ kind: 'restart' })"
        >
          Restart
        </button>
      </form>
      <div class="row controls">
        <span class="muted">Interrupt on level</span>
        <button
          v-for="level in 3"
          :key="level"
          class="button small"
          :aria-label="`Interrupt on level ${level}`"
          @click="operate({ kind: 'interrupt', level })"
        >
          {{ level }}
        </button>
      </div>
    </section>
    <section>
      <h3 class="row">
        <span class="heading">Reader</span
        ><span class="muted note cut grow">{{
          panel.reader.name && `${panel.reader.name}, row ${panel.reader.position} of ${panel.reader.length}`
        }}</span
        ><button class="button small" @click="loadTape">Load tape…</button>
      </h3>
      <TapeStrip v-if="panel.reader.length > 0" :tape="panel.reader" label="The tape in the reader" />
      <p v-else class="muted">With no tape in it, the reader takes what you type in the terminal.</p>
    </section>
    <section>
      <h3 class="row">
        <span class="heading">Punch</span><span class="muted note grow">{{ count(panel.punch.length, 'row') }}</span
        ><button class="button small" :disabled="panel.punch.length === 0" @click="saveTape">Save tape</button>
      </h3>
      <TapeStrip v-if="panel.punch.length > 0" :tape="panel.punch" label="The punched tape" />
      <p v-else class="muted">What the program punches appears here, and as text in the terminal.</p>
    </section>
  </div>
  <EmptyState v-else icon="circuit-board"
    >Run the program to see the control panel, the reader and the punch.</EmptyState
  >
</template>

<style scoped>
section {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 6px;
  padding: 12px;
  border-bottom: 1px solid var(--border);
}
.note {
  font-size: var(--text-small);
  font-weight: 400;
}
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
