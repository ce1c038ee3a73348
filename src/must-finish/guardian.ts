import type { Guardian } from '../engine/seams';
import { isCancelled } from '../support/errors';
import { expire } from './deadline';
import { judge, swallowCancellation } from './losses';
import { postpones, salvage, swallowFailure, tellIfRefused, watchForFailure } from './orphans';
import { count, noteReset, protectorsOf, spareIfClosing, spares } from './sparing';

/** A call that must finish either finishes, or fails where somebody hears of it. */
export const guardian: Guardian = {
  watch(call) {
    count(call);
    spareIfClosing(call);
    watchForFailure(call);
    tellIfRefused(call);
  },
  spares,
  swallow: (call, error) => (isCancelled(error) ? swallowCancellation : swallowFailure)(call, error),
  judge,
  postpones,
  salvage,
  protectorsOf,
  noteReset,
  expire,
};
