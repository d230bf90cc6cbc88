<!--
  A menu of commands, in groups with lines between them. With `context` it opens on a right click in the slot's content;
  otherwise the slot is a button, and the menu drops down from that.
-->
<script setup lang="ts">
import {
  ContextMenuContent,
  ContextMenuItem,
  ContextMenuPortal,
  ContextMenuRoot,
  ContextMenuTrigger,
  DropdownMenuContent,
  DropdownMenuItem,
  DropdownMenuPortal,
  DropdownMenuRoot,
  DropdownMenuTrigger,
} from 'reka-ui';
import { isEnabled, shortcutText, type Command } from './command';

const { context } = defineProps<{ groups: readonly (readonly Command[])[]; context?: boolean }>();

/** The library's two kinds of menu have the same parts, so one template serves both. */
const Menu = context
  ? {
      Root: ContextMenuRoot,
      Trigger: ContextMenuTrigger,
      Portal: ContextMenuPortal,
      Content: ContextMenuContent,
      Item: ContextMenuItem,
    }
  : {
      Root: DropdownMenuRoot,
      Trigger: DropdownMenuTrigger,
      Portal: DropdownMenuPortal,
      Content: DropdownMenuContent,
      Item: DropdownMenuItem,
    };

/** Runs a command once the menu has given the focus back, so that a dialog can take it. */
function runSoon(command: Command): void {
  setTimeout(() => {
    // Inside a promise, a failure becomes an unhandled rejection, which the page shows as a notice.
    void Promise.resolve().then(() => command.run());
  });
}
</script>

<template>
  <component :is="Menu.Root">
    <component :is="Menu.Trigger" as-child><slot /></component>
    <component :is="Menu.Portal">
      <component :is="Menu.Content" class="menu" :collision-padding="8">
        <template v-for="(group, index) in groups" :key="index">
          <div v-if="index > 0" class="menu-separator" role="separator" />
          <component
            :is="Menu.Item"
            v-for="command in group"
            :key="command.id"
            class="menu-item"
            :disabled="!isEnabled(command)"
            @select="runSoon(command)"
          >
            <span class="grow">{{ command.title }}</span><kbd aria-hidden="true">{{ shortcutText(command) }}</kbd>
          </component>
        </template>
      </component>
    </component>
  </component>
</template>
