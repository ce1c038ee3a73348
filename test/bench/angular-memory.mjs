// What reading through underway/angular leaves behind. Part of npm run bench:memory.
import { computed } from '@angular/core';
import { setTimeout as sleep } from 'node:timers/promises';
import { isBusy, trackAsync } from 'underway/angular';
import { heapMb, verdict } from './measure.mjs';

/** Finalizers run in a later task, and what they free goes in the collection after that. */
async function settledHeapMb() {
  for (let round = 0; round < 3; round++) await heapMb().then(() => sleep(50));
  return heapMb();
}

const key = (id) => id;
const load = trackAsync(() => sleep(1), { key });
const kept = computed(() => isBusy(load, 'kept'));
kept();
const before = await settledHeapMb();
for (let id = 0; id < 100_000; id++) computed(() => isBusy(load, id))();
const growth = (await settledHeapMb()) - before;
verdict(growth < 4, `Angular: the heap grows ${growth.toFixed(2)} MB when 100,000 keys are read once`);
void load('kept');
verdict(kept(), 'Angular: a reader that is still there hears of a change after those collections');

function selfReading() {
  const save = trackAsync(async () => {}, { key });
  save.busy = computed(() => isBusy(save) || isBusy(save, 1));
  save.busy();
  return new WeakRef(save);
}
const dropped = selfReading();
await settledHeapMb();
verdict(!dropped.deref(), 'Angular: a target that reads its own state is collected');
