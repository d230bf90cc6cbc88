<!-- An icon from the Codicons font, by its name there. Screen readers skip it, so its parent must carry the label. -->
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
