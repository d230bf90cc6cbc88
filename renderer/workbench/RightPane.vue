<script setup lang="ts">
import type { Component } from 'vue';
import ListingView from '../build/ListingView.vue';
import MapView from '../build/MapView.vue';
import SymbolsView from '../build/SymbolsView.vue';
import DrivesView from '../disk/DrivesView.vue';
import SystemView from '../terminal/SystemView.vue';
import TabBar from '../ui/TabBar.vue';
import { RIGHT_VIEWS } from './commands';
import { useLayout } from './layout';

const COMPONENTS: Record<string, Component> = {
  listing: ListingView,
  map: MapView,
  symbols: SymbolsView,
  drives: DrivesView,
  system: SystemView,
};

const layout = useLayout();
const tabs = Object.entries(RIGHT_VIEWS).map(([id, title]) => ({ id, title }));
</script>

<template>
  <aside class="column" aria-label="Views">
    <TabBar v-model="layout.right" label="Views" :tabs="tabs" />
    <div class="column grow" role="tabpanel" :aria-label="tabs.find(({ id }) => id === layout.right)?.title">
      <component :is="COMPONENTS[layout.right ?? 'listing']" />
    </div>
  </aside>
</template>
