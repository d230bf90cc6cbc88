<!-- The settings of the machine that boots disks. They are the user's own, and hold for every disk from its next boot on. -->
<script setup lang="ts">
import { reactive } from 'vue';
import { BOOT_SETTING_PREFIX } from '@core/common/settings';
import { SETTING_PREFERENCE, useMachineType } from '../devices/machine-type';
import ModalDialog from '../ui/ModalDialog.vue';
import { usePreference } from '../ui/preferences';

defineProps<{ action: string }>();
const emit = defineEmits<{ done: [isSaved?: boolean] }>();
const profile = useMachineType().bootMachine;
const settings = profile?.settings.filter((setting) => setting.kind === 'choice') ?? [];
const preferences = settings.map((setting) =>
  usePreference(SETTING_PREFERENCE + BOOT_SETTING_PREFIX + setting.key, setting.default),
);
const values = reactive(preferences.map(({ value }) => value));

function save(): void {
  for (const [index, preference] of preferences.entries()) preference.value = values[index];
  emit('done', true);
}
</script>

<template>
  <ModalDialog :title="`${profile?.name} settings`" :action="action" :submit="save" :width="520" @cancel="emit('done')">
    <div class="form">
      <template v-for="({ key, label, choices, description }, index) in settings" :key="key">
        <label :for="`boot-${key}`">{{ label }}</label>
        <div class="row">
          <select :id="`boot-${key}`" v-model="values[index]">
            <option v-for="choice in choices" :key="choice">{{ choice }}</option>
          </select>
          <span class="grow muted hint">{{ description }}</span>
        </div>
      </template>
    </div>
    <p class="muted">These hold for every disk, from its next boot on.</p>
  </ModalDialog>
</template>

<style scoped>
select {
  flex: none;
  width: 116px;
}
.hint {
  font-size: var(--text-small);
}
.hint::first-letter {
  text-transform: uppercase;
}
</style>
