import type { Call } from '../engine/call';
import { listen, seams, type MustFinishRules } from '../engine/seams';
import { isCancellation } from '../support/errors';
import { countUntilSettled } from './calls';
import { lostWriteError, noteBodyStart, swallowCancellation, watchForDropping } from './lost-writes';
import { extendReset, spareIfEnding, spares } from './sparing';
import { listensLater, noteCaller, swallowFailure, takeLateError, tellIfRefused, watchForFailure } from './unheard-failures';

/**
 * The functions through which the engine makes sure that a `@mustFinish` call either finishes, or fails where somebody hears of
 * it.
 */
const rules: MustFinishRules = {
  spares,
  swallow: (call, error) => (isCancellation(error) ? swallowCancellation(call, error) : swallowFailure(call, error)),
  lostWriteError,
  listensLater,
  takeLateError,
};

/** Call it for each `@mustFinish` call as it begins, before any policy sees it. */
export function watchCall(call: Call): void {
  countUntilSettled(call);
  seams.onWrite?.(call);
  spareIfEnding(call);
  watchForFailure(call);
  watchForDropping(call);
  tellIfRefused(call);
}

export function connectMustFinish(): void {
  seams.mustFinish = rules;
  listen('onStart', noteBodyStart);
  listen('onNested', noteCaller);
  listen('onNested', extendReset);
}
