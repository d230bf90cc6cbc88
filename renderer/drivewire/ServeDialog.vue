<!--
  Asks which open disk is to be in which of a DriveWire client's drives, and whether to serve them over TCP or a serial
  port. The link and its settings are remembered, but never that other computers may connect.
-->
<script setup lang="ts">
import { computed, reactive, ref } from 'vue';
import { BAUD_RATES, USUAL_BAUD_RATE, USUAL_PORT } from '@core/disks/drivewire/protocol';
import type { DriveWireLink } from '@main/host/api';
import { useDrives } from '../disk/drives';
import ModalDialog from '../ui/ModalDialog.vue';
import { usePreference } from '../ui/preferences';
import { useDriveWire } from './drivewire';
import { webSerial } from './web-serial';

/** NitrOS-9 has four drives, /x0 to /x3. */
const USUAL_DRIVES = 4;
const MACHINES: Partial<Record<number, string>> = { 38_400: 'CoCo 1', 57_600: 'CoCo 2', 115_200: 'CoCo 3' };

const emit = defineEmits<{ done: [] }>();
const drives = useDrives();
const kind = usePreference('driveWireLink', 'tcp');
const port = usePreference('driveWirePort', String(USUAL_PORT));
const baud = usePreference('driveWireBaud', String(USUAL_BAUD_RATE));
const isPublic = ref(false);
const isProtected = ref(false);
const lacksSerial = computed(() => kind.value === 'serial' && !webSerial());

/** A client boots from drive 0, so that gets the current disk unless only another is bootable. */
const first = [drives.current, ...drives.all].find((drive) => drive?.isBootable) ?? drives.current;
const names = [...new Set([first, ...drives.all].flatMap((drive) => drive?.name ?? []))];
const chosen = reactive(
  Array.from({ length: Math.max(USUAL_DRIVES, names.length) }, (_, number) => names.at(number) ?? null),
);
let before = [...chosen];

/** A disk can be in only one drive, so it changes places with the disk whose drive it has taken. */
function onChosen(number: number): void {
  const left = chosen[number] === null ? -1 : before.indexOf(chosen[number]);
  if (left >= 0) chosen[left] = before[number];
  before = [...chosen];
}

function link(): DriveWireLink {
  if (kind.value === 'serial') return { kind: 'serial', baud: Number(baud.value) };
  return { kind: 'tcp', port: Number(port.value), isPublic: isPublic.value };
}

async function serve(): Promise<void> {
  if (await useDriveWire().serve({ drives: [...chosen], link: link(), isProtected: isProtected.value })) emit('done');
}
</script>

<template>
  <ModalDialog
    title="Serve disks over DriveWire"
    :action="kind === 'serial' ? 'Choose the port and serve' : 'Serve'"
    :disabled="lacksSerial"
    :width="480"
    :submit="serve"
    @cancel="emit('done')"
  >
    <div class="form">
      <label for="drivewire-link">To</label>
      <select id="drivewire-link" v-model="kind">
        <option value="tcp">An emulator, over TCP</option>
        <option value="serial">A real Color Computer, over a serial port</option>
      </select>
      <template v-if="kind === 'serial'">
        <label for="drivewire-baud">Baud rate</label>
        <select id="drivewire-baud" v-model="baud">
          <option v-for="rate in BAUD_RATES" :key="rate" :value="String(rate)">
            {{ rate.toLocaleString('en') }}{{ MACHINES[rate] ? ` (${MACHINES[rate]})` : '' }}
          </option>
        </select>
      </template>
      <template v-else>
        <label for="drivewire-port">Port</label>
        <input
          id="drivewire-port"
          type="number"
          min="0"
          max="65535"
          required
          :value="port"
          @input="port = ($event.target as HTMLInputElement).value"
        />
      </template>
      <template v-for="(_, number) in chosen" :key="number">
        <label :for="`drivewire-drive-${number}`">Drive {{ number }}</label>
        <select :id="`drivewire-drive-${number}`" v-model="chosen[number]" @change="onChosen(number)">
          <option :value="null">Empty</option>
          <option v-for="{ name, fileName } in drives.all" :key="name" :value="name">/{{ name }} {{ fileName }}</option>
        </select>
      </template>
    </div>
    <label class="row"><input v-model="isProtected" type="checkbox" />Refuse every write</label>
    <label v-if="kind !== 'serial'" class="row">
      <input v-model="isPublic" type="checkbox" />Let other computers connect
    </label>
    <p v-if="kind !== 'serial' && isPublic" class="warning" role="status">
      DriveWire has no password. Anyone on your network can then read{{ isProtected ? '' : ' and change' }} these disks.
    </p>
    <p v-if="lacksSerial" class="warning" role="status">
      This browser cannot open a serial port. Use the desktop app, Chrome or Edge, or the command “ferrite drivewire”.
    </p>
  </ModalDialog>
</template>
