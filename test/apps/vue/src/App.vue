<script setup>
import { isBusy } from 'underway/core';
import { reactive } from 'vue';
import { Editor } from './editor';
import { useWatched } from './manual/vue-and-lit-1';

const vm = reactive(new Editor());
const busy = useWatched(() => isBusy(vm));
const canSave = useWatched(() => vm.save.canExecute);
</script>

<template>
  <button :disabled="!canSave" @click="vm.save.execute()">Save</button>
  <p v-if="busy" role="status">Busy</p>
</template>
