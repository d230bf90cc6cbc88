<!-- The first screen: ways to open or make something, what was opened recently, and the examples. -->
<script setup lang="ts">
import { host } from '../host';
import AppIcon from '../ui/AppIcon.vue';
import logo from '../ui/logo.svg';
import { useCommands } from './command-list';
import { useWorkspace } from './workspace';

const MAX_RECENT_SHOWN = 6;

const workspace = useWorkspace();
const commands = useCommands();
</script>

<template>
  <div class="grow scroll">
    <div class="page">
      <header class="row">
        <img :src="logo" alt="" width="52" height="52" />
        <div>
          <h2>Ferrite</h2>
          <p class="muted">
            OS-9 and its disks, the Universal Machine and the Elliott 903. No ROM or system disk is needed.
          </p>
        </div>
      </header>

      <section class="drop" aria-label="Open">
        <AppIcon name="inbox" class="muted" />
        <p>Drop a disk image, a source or a folder anywhere in this window</p>
        <div class="row">
          <button class="button primary" @click="commands.named('open').run()">Open…</button>
          <button v-if="workspace.desktop" class="button" @click="commands.named('open-folder').run()">
            Open folder…
          </button>
          <button class="button" @click="commands.named('new-project').run()">New project…</button>
          <button class="button" @click="commands.named('new-disk').run()">New disk…</button>
          <button class="button" @click="commands.named('shell').run()">OS-9 shell</button>
        </div>
      </section>

      <section v-if="workspace.state.recent.length > 0">
        <h3 class="heading">Recent</h3>
        <button
          v-for="{ path, name, kind } in workspace.state.recent.slice(0, MAX_RECENT_SHOWN)"
          :key="path"
          class="row recent"
          @click="host.open(path)"
        >
          <AppIcon :name="kind === 'disk' ? 'save' : 'folder'" class="muted" />{{ name
          }}<span class="muted cut">{{ path }}</span>
        </button>
      </section>

      <section>
        <h3 class="heading">Examples</h3>
        <div class="examples">
          <button
            v-for="{ id, language, title, description } in workspace.examples"
            :key="id"
            class="example"
            @click="host.openExample(id)"
          >
            <span class="row"
              ><strong class="grow">{{ title }}</strong
              ><span class="language code">{{ language }}</span></span
            >
            <span class="muted">{{ description }}</span>
          </button>
        </div>
      </section>
    </div>
  </div>
</template>

<style scoped>
.page {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 26px;
  max-width: 1060px;
  margin: 0 auto;
  padding: 4vh 28px 28px;
}
header {
  gap: 16px;
}
h2 {
  font-size: 24px;
  font-weight: 650;
  line-height: 1.2;
}
h3 {
  margin-bottom: var(--gap);
}
.drop {
  display: grid;
  justify-items: center;
  gap: 12px;
  padding: 26px;
  border: 1.5px dashed var(--border-strong);
  border-radius: 10px;
}
.drop > i.codicon {
  font-size: 26px;
}
.examples {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(230px, 1fr));
  gap: 10px;
}
.example {
  display: grid;
  align-content: start;
  gap: 3px;
  padding: 12px 14px;
  border: 1px solid var(--border);
  border-radius: 8px;
  text-align: left;
  background: var(--panel);
}
.example:hover {
  border-color: var(--accent);
}
.language {
  font-size: 11px;
  color: var(--accent);
}
strong {
  font-weight: 600;
}
.recent {
  width: 100%;
  height: 26px;
  padding: 0 6px;
  border-radius: 4px;
  white-space: nowrap;
}
.recent:hover {
  background: var(--hover);
}
</style>
