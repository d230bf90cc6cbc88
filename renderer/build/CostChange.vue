<!-- A change in bytes or cycles, with its sign. A saving is green, a rise is amber, and no change shows nothing. -->
<script setup lang="ts">
defineProps<{ amount: number }>();
</script>

<template>
  <span v-if="amount > 0" class="warning">+{{ amount.toLocaleString('en-US') }}</span>
  <span v-else-if="amount < 0" class="good">−{{ (-amount).toLocaleString('en-US') }}</span>
</template>
