<!-- A machine's setting that has a few choices, for the status bar. A project's own value comes before the user's. -->
<script setup lang="ts">
import { computed } from 'vue';
import type { ChoiceSetting } from '@core/common/settings';
import { useBuild } from '../build/build';
import { usePreference } from '../ui/preferences';
import { SETTING_PREFERENCE } from './machine-type';

const { setting } = defineProps<{ setting: ChoiceSetting }>();
const build = useBuild();
const chosen = usePreference(SETTING_PREFERENCE + setting.key, setting.default);
const ofProject = computed(() => build.report?.settings[setting.key]);
</script>

<template>
  <span v-if="ofProject !== undefined" title="Project settings has chosen this"
    >{{ setting.label }} {{ ofProject }}</span
  >
  <select v-else v-model="chosen" :aria-label="setting.label" title="This applies from the next run on">
    <option v-for="choice in setting.choices" :key="choice" :value="choice">{{ setting.label }} {{ choice }}</option>
  </select>
</template>
