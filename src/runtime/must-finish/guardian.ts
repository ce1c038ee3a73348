import type { Call } from '../engine/call';
import { listen, seams, type Guardian } from '../engine/seams';
import { isCancellation } from '../support/errors';
import { judge, noteBodyStart, swallowCancellation } from './losses';
import { noteCaller, postpones, salvage, swallowFailure, tellIfRefused, watchForFailure } from './orphans';
import { count } from './protectors';
import { extendReset, spareIfEnding, spares } from './sparing';

/** A call that must finish either finishes, or fails where somebody hears of it. */
const guardian: Guardian = {
  spares,
  swallow: (call, error) => (isCancellation(error) ? swallowCancellation(call, error) : swallowFailure(call, error)),
  judge,
  postpones,
  salvage,
};

/** A call that must finish begins. */
export function watchCall(call: Call): void {
  count(call);
  spareIfEnding(call);
  watchForFailure(call);
  tellIfRefused(call);
}

export function connectGuardian(): void {
  seams.guardian = guardian;
  listen('onStart', noteBodyStart);
  listen('onNested', noteCaller);
  listen('onNested', extendReset);
}
