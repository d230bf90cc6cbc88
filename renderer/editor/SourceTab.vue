<!-- The content of a source's tab: the editor, under any banner that has something to say about the file. -->
<script setup lang="ts">
import { undoDepth } from '@codemirror/commands';
import { computed } from 'vue';
import ChangedSourceBanner from '../debugger/ChangedSourceBanner.vue';
import { useBuild } from '../build/build';
import ProjectBanner from '../project/ProjectBanner.vue';
import AppIcon from '../ui/AppIcon.vue';
import type { Document } from './document';
import { useDocuments } from './documents';
import SourceEditor from './SourceEditor.vue';

const { document } = defineProps<{ document: Document }>();
const documents = useDocuments();
const build = useBuild();
const isEditedCopy = computed(() => document.isCopy && undoDepth(document.state) > 0);
</script>

<template>
  <p v-if="isEditedCopy" class="row banner" role="status">
    <AppIcon name="info" class="muted" />
    <span class="grow">A browser gives Ferrite only a copy, so the file that you dropped is unchanged.</span>
    <button class="button small" @click="documents.saveCopy(document)">Save this copy…</button>
  </p>
  <ChangedSourceBanner :file="document.path" />
  <ProjectBanner v-if="build.entry === document.path" />
  <SourceEditor :key="document.path" :document="document" />
</template>
