<!-- A machine's paper-tape reader or punch: the tape that is in it, and a button to load a tape or to save the punched one. -->
<script setup lang="ts">
import type { MachineInput, TapeView } from '@core/common/devices';
import { count } from '@core/common/format';
import { host } from '../host';
import { download, pickFiles } from '../ui/files';
import TapeStrip from './TapeStrip.vue';

const { id, send } = defineProps<{
  id: string;
  title: string;
  view: TapeView;
  send: (event: MachineInput) => Promise<void>;
}>();

async function loadTape(): Promise<void> {
  const [file] = await pickFiles();
  if (!file) return;
  const bytes = new Uint8Array(await file.arrayBuffer());
  await send({ device: id, kind: 'load', name: file.name, bytes });
}

async function saveTape(): Promise<void> {
  download({ name: 'punched.tape', bytes: await host.tapeRows(id) });
}
</script>

<template>
  <section v-if="view.direction === 'in'" class="device">
    <h3 class="row">
      <span class="heading">{{ title }}</span>
      <span class="muted note cut grow">{{ view.name && `${view.name}, row ${view.position} of ${view.length}` }}</span>
      <button class="button small" @click="loadTape">Load tape…</button>
    </h3>
    <TapeStrip v-if="view.length > 0" :tape="view" label="The tape in the reader" />
    <p v-else class="muted">With no tape in it, the reader takes what you type in the terminal.</p>
  </section>
  <section v-else class="device">
    <h3 class="row">
      <span class="heading">{{ title }}</span>
      <span class="muted note grow">{{ count(view.length, 'row') }}</span>
      <button class="button small" :disabled="view.length === 0" @click="saveTape">Save tape</button>
    </h3>
    <TapeStrip v-if="view.length > 0" :tape="view" label="The punched tape" />
    <p v-else class="muted">What the program punches appears here, and as text in the terminal.</p>
  </section>
</template>
