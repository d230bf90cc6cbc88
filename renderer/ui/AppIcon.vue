<script setup lang="ts">
defineProps<{ name: string }>();
</script>

<template>
  <i class="codicon" :class="`codicon-${name}`" aria-hidden="true" />
</template>

<style scoped>
i {
  flex: none;
}
</style>
