<!--
  The editor's right-click menu, round the editor in the slot. The page draws it, since Electron has none of its own. Its
  commands work at the cursor, so a click outside the selection moves the cursor there first.
-->
<script setup lang="ts">
import type { EditorView } from '@codemirror/view';
import { computed } from 'vue';
import CommandMenu from '../ui/CommandMenu.vue';
import type { Command } from '../ui/command';
import { useCommands } from '../workbench/command-list';
import { clipboardCommands } from './clipboard';

const { view } = defineProps<{ view: EditorView }>();

const RIGHT_BUTTON = 2;

const { named } = useCommands();
const titled = (id: string, title: string): Command => ({ ...named(id), title });
const groups = computed(() => [
  clipboardCommands(view),
  ['definition', 'references', 'rename-name'].map(named),
  [named('breakpoint'), named('condition'), titled('run-to', 'Run to here')],
]);

/** The keyboard's menu key leaves the cursor where it is. */
function moveCursor({ button, ctrlKey, clientX, clientY, defaultPrevented }: MouseEvent): void {
  if (defaultPrevented || (button !== RIGHT_BUTTON && !ctrlKey)) return;
  const position = view.posAtCoords({ x: clientX, y: clientY }, false);
  const { from, to, empty } = view.state.selection.main;
  if (empty || position < from || position > to) view.dispatch({ selection: { anchor: position } });
  view.focus();
}
</script>

<template>
  <CommandMenu :groups="groups" context>
    <div class="column grow" @contextmenu="moveCursor"><slot /></div>
  </CommandMenu>
</template>
