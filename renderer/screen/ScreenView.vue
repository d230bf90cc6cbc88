<!--
  The tab of a machine that has its own screen: a bar with what can be done to the machine, and the picture. Once the machine
  has stopped, its last picture stays, under a banner that says why.
-->
<script setup lang="ts">
import { computed, onBeforeUnmount, onMounted, useTemplateRef, watch } from 'vue';
import { KEYBOARD, type MachineInput } from '@core/common/devices';
import type { ScreenInfo } from '@main/host/api';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import NoticeBar from '../terminal/NoticeBar.vue';
import type { Session } from '../terminal/session';
import AppIcon from '../ui/AppIcon.vue';
import type { Command } from '../ui/command';
import CommandMenu from '../ui/CommandMenu.vue';
import IconButton from '../ui/IconButton.vue';
import { editBootSettings, resetMachine, savePicture } from './commands';
import type { Monitor } from './monitor';
import ScreenPicture from './ScreenPicture.vue';

const { tabId, session, monitor, info } = defineProps<{
  tabId: string;
  session: Session;
  monitor: Monitor;
  info: ScreenInfo;
}>();
const machine = useMachine();
const picture = useTemplateRef<{ focus(): void; fillScreen(): Promise<void> | undefined }>('picture');
const { views, isMuted, isFlatOut, pointerStick } = monitor;

function send(input: MachineInput): void {
  if (session.state.running) void host.input(input, session.id);
}

/** Does what a button is for, and gives the keyboard back to the machine. */
async function act(action: () => unknown): Promise<void> {
  await action();
  picture.value?.focus();
}

const keyMenu = computed((): Command[][] => [
  info.specialKeys.map(({ title, keys, shortcut }) => ({
    id: title,
    menu: 'Run',
    title,
    shortcut,
    run: () => act(() => send({ device: KEYBOARD, kind: 'press', keys })),
  })),
]);

function takeFocusIfAsked(): void {
  if (machine.focusRequest !== tabId) return;
  machine.focusRequest = undefined;
  picture.value?.focus();
}

onMounted(() => {
  views.value++;
  // The pane is put on the page a moment after its content is made.
  requestAnimationFrame(takeFocusIfAsked);
});
onBeforeUnmount(() => views.value--);
watch(() => machine.focusRequest, takeFocusIfAsked, { flush: 'post' });
</script>

<template>
  <div class="grow column screen-view">
    <NoticeBar
      v-if="session.notice.value"
      :notice="session.notice.value"
      @dismiss="act(() => session.dismissNotice())"
    />
    <p v-if="session.ending.value" class="row banner" :role="session.ending.value.isFault ? 'alert' : 'status'">
      <AppIcon v-if="session.ending.value.isFault" name="error" class="error" />
      <span class="grow selectable">{{ session.ending.value.text }}</span>
      <button v-if="info.bootedDrive" class="button small" @click="act(() => resetMachine(session))">Boot again</button>
    </p>
    <div class="grow set">
      <div class="bar" role="toolbar" aria-label="Screen">
        <button class="button small" title="Start the machine again" @click="act(() => resetMachine(session))">
          <AppIcon name="debug-restart" />Reset
        </button>
        <button
          class="button small"
          title="Run as fast as this computer can, and not in real time"
          :aria-pressed="isFlatOut"
          @click="act(() => (isFlatOut = !isFlatOut))"
        >
          <AppIcon name="zap" />Flat out
        </button>
        <CommandMenu v-if="info.specialKeys.length > 0" :groups="keyMenu">
          <button class="button small" :disabled="!session.state.running"><AppIcon name="record-keys" />Keys</button>
        </CommandMenu>
        <select v-if="info.hasPointer" v-model="pointerStick" aria-label="Pointer" title="What the pointer works">
          <option :value="undefined">Mouse</option>
          <option v-for="(name, stick) in info.sticks" :key="name" :value="stick">{{ name }}</option>
        </select>
        <span class="grow" />
        <div class="row icons">
          <IconButton
            v-if="info.hasSound"
            :icon="isMuted ? 'mute' : 'unmute'"
            label="Mute"
            :pressed="isMuted"
            @click="act(() => (isMuted = !isMuted))"
          />
          <IconButton icon="device-camera" label="Save a picture" @click="act(() => savePicture(session))" />
          <IconButton icon="gear" label="Machine settings" @click="act(() => editBootSettings(session))" />
        </div>
        <button class="button small" @click="act(() => picture?.fillScreen())">Full screen</button>
      </div>
      <ScreenPicture ref="picture" :monitor="monitor" :info="info" @input="send" />
    </div>
  </div>
</template>

<style scoped>
.screen-view {
  container-type: size;
}
.set {
  display: flex;
  flex-direction: column;
}
.bar {
  overflow: auto hidden;
  scrollbar-width: none;
}
.bar .button,
.bar select {
  border-color: transparent;
}
.bar select {
  flex: none;
  height: 24px;
  padding: 0 4px;
  font-size: var(--text-small);
  font-weight: 500;
}
.bar .button[aria-pressed='true'] {
  color: var(--accent);
  background: var(--selected);
}
/* A machine that has the keyboard shows no caret of the page's, so the bar's edge says so. */
.screen-view:has(.machine-screen:focus-within) .bar {
  border-color: var(--accent);
}
/* In a wide, low pane the picture has room to spare at its sides, and none above. */
@container (min-aspect-ratio: 2 / 1) and (min-height: 230px) {
  .set {
    flex-direction: row;
  }
  .bar {
    flex-direction: column;
    align-items: flex-start;
    gap: 2px;
    height: auto;
    padding: 4px;
    border-right: 1px solid var(--border);
    border-bottom: 0;
  }
}
.icons {
  flex: none;
  gap: 2px;
}
</style>
