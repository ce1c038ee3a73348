import { listen, seams, type Guardian } from '../engine/seams';
import { isCancelled } from '../support/errors';
import { judge, noteBodyStart, swallowCancellation } from './losses';
import { noteHeirs, postpones, salvage, swallowFailure, tellIfRefused, watchForFailure } from './orphans';
import { count } from './protectors';
import { extendReset, spareIfEnding, spares } from './sparing';

/** A call that must finish either finishes, or fails where somebody hears of it. */
const guardian: Guardian = {
  watch(call) {
    count(call);
    spareIfEnding(call);
    watchForFailure(call);
    tellIfRefused(call);
  },
  spares,
  swallow: (call, error) => (isCancelled(error) ? swallowCancellation(call, error) : swallowFailure(call, error)),
  judge,
  postpones,
  salvage,
};

export function connectGuardian(): void {
  seams.guardian = guardian;
  listen('onStart', noteBodyStart);
  listen('onNested', noteHeirs);
  listen('onNested', extendReset);
}
