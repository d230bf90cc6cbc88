<!--
  A tab for looking at and changing a disk's raw sectors, one at a time. It shows the bytes in hexadecimal and, where the
  sector's role is known, the fields that they make up. Typed changes reach the disk only with "Write sector".
-->
<script setup lang="ts">
import { computed, ref, useTemplateRef } from 'vue';
import { sameBytes } from '@core/common/bytes';
import { hex } from '@core/common/format';
import type { Drive } from '@main/host/api';
import { host } from '../host';
import CommandButton from '../ui/CommandButton.vue';
import EmptyState from '../ui/EmptyState.vue';
import HexView from '../ui/HexView.vue';
import IconButton from '../ui/IconButton.vue';
import type { ListHandle } from '../ui/list-handle';
import { useLoaded } from '../ui/loading';
import VirtualList from '../ui/VirtualList.vue';
import { diskCommands } from './commands';
import { useDrives } from './drives';

/** How many bytes each arrow key moves the cursor. A row has sixteen. */
const MOVES: Record<string, number | undefined> = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -16, ArrowDown: 16 };

const { drive } = defineProps<{ drive: Drive }>();
const place = useDrives().placeIn(drive.name);
const { value: sector, failure } = useLoaded(
  () => `${drive.revision} ${place.sector}`,
  () => host.readSector(drive.name, place.sector),
);

const bytes = computed(() => place.edit?.bytes ?? sector.value?.bytes ?? new Uint8Array(0));
const cursor = ref(0);
const hexView = useTemplateRef<Pick<ListHandle, 'focus'>>('hexView');
/** Whether the first digit of the byte at the cursor has been typed. */
let halfTyped = false;
const isChanged = computed(() => place.edit !== undefined);
/** The index of the field that the cursor is in, or -1. */
const fieldIndex = computed(
  () =>
    sector.value?.fields.findIndex(({ offset, size }) => cursor.value >= offset && cursor.value < offset + size) ?? -1,
);

function revert(): void {
  place.edit = undefined;
}

function moveTo(offset: number): void {
  halfTyped = false;
  cursor.value = Math.max(0, Math.min(bytes.value.length - 1, offset));
}

/** After a click, typing changes the field; the arrow keys stay in the list. */
function pickField({ offset }: { offset: number }, event: Event): void {
  moveTo(offset);
  if (event.type === 'click') hexView.value?.focus();
}

/** Shows the sector with that logical sector number, unless this one has changes that are not written. */
function goTo(lsn: number): void {
  if (Number.isInteger(lsn) && !isChanged.value) place.sector = Math.max(0, Math.min(drive.sectors - 1, lsn));
}

/** The sector's number may be typed in decimal, or in hexadecimal after `$`. */
function onSectorTyped(event: Event): void {
  const { value } = event.target as HTMLInputElement;
  goTo(Number(value.replace('$', '0x')));
}

function onKey(event: KeyboardEvent): void {
  const move = MOVES[event.key];
  const isDigit = /^[\da-f]$/i.test(event.key) && !event.ctrlKey && !event.metaKey;
  // While another sector is loading, the bytes on screen are still the last one's.
  const canEdit = !drive.writeProtected && sector.value?.lsn === place.sector;
  if (move !== undefined) moveTo(cursor.value + move);
  else if (isDigit && canEdit) typeDigit(parseInt(event.key, 16));
  else return;
  event.preventDefault();
}

/** The first digit replaces the high half of the byte. The second replaces the low half, and moves on. */
function typeDigit(digit: number): void {
  const edited = bytes.value.slice();
  const old = edited[cursor.value];
  edited[cursor.value] = halfTyped ? (old & 0xf0) | digit : (digit << 4) | (old & 0x0f);
  const before = place.edit?.before ?? bytes.value;
  place.edit = sameBytes(edited, before) ? undefined : { before, bytes: edited };
  if (halfTyped) moveTo(cursor.value + 1);
  else halfTyped = true;
}

async function write(): Promise<void> {
  if (place.edit) await host.writeSector(drive.name, place.sector, place.edit.before, place.edit.bytes);
  revert();
}
</script>

<template>
  <div class="column grow">
    <div class="bar">
      <IconButton
        icon="chevron-left"
        label="Previous sector"
        :disabled="isChanged || place.sector === 0"
        @click="goTo(place.sector - 1)"
      />
      <input class="code" aria-label="Sector" :value="place.sector" :disabled="isChanged" @change="onSectorTyped" />
      <IconButton
        icon="chevron-right"
        label="Next sector"
        :disabled="isChanged || place.sector >= drive.sectors - 1"
        @click="goTo(place.sector + 1)"
      />
      <span class="cut grow" :title="sector?.role">{{ sector?.role }}</span>
      <template v-if="isChanged">
        <button class="button small" @click="revert">Revert</button>
        <button class="button small primary" @click="write">Write sector</button>
      </template>
      <template v-else>
        <CommandButton :command="diskCommands.undo" />
        <CommandButton :command="diskCommands.redo" />
      </template>
    </div>
    <template v-if="sector">
      <HexView
        ref="hexView"
        class="hex"
        label="Bytes of the sector; type hexadecimal digits to change them"
        :bytes="bytes"
        :original="sector.bytes"
        :cursor="cursor"
        :marked="sector.fields[fieldIndex]"
        @pick="moveTo"
        @keydown="onKey"
      />
      <VirtualList
        v-if="sector.fields.length > 0"
        v-slot="{ item: field }"
        class="fields"
        label="Fields"
        :items="sector.fields"
        :current="fieldIndex"
        :row-height="22"
        :row-attributes="({ meaning }) => ({ title: meaning })"
        @pick="pickField"
        @activate="({ leadsTo }) => leadsTo !== undefined && goTo(leadsTo)"
      >
        <span class="code muted">{{ hex(field.offset, 2) }}</span>
        <span class="code name">{{ field.name }}</span>
        <span
          class="code value cut"
          :class="{ link: field.leadsTo !== undefined }"
          @click="field.leadsTo !== undefined && goTo(field.leadsTo)"
          >{{ field.text }}</span
        >
        <span class="muted cut grow">{{ field.meaning }}</span>
      </VirtualList>
    </template>
    <EmptyState v-else-if="failure" icon="error">{{ failure }}</EmptyState>
  </div>
</template>

<style scoped>
input {
  width: 84px;
  height: 24px;
  text-align: center;
}
.hex {
  flex: 0 1 332px;
  padding: 6px 0;
  user-select: none;
}
.fields {
  min-height: 110px;
  border-top: 1px solid var(--border);
  font-size: var(--text-small);
}
.name {
  flex: 0 0 11ch;
}
.value {
  flex: 0 0 26ch;
}
.link {
  color: var(--accent);
  text-decoration: underline;
  cursor: pointer;
}
</style>
