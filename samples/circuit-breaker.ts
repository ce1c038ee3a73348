import { definePolicy, isCancelled } from 'underway';

export class CircuitOpenError extends Error {}

/** After so many failures in a row, refuses calls for `coolOff` ms. Then one call is let through to see if all is well. */
export const circuitBreaker = definePolicy<{ failures: number; coolOff: number }>({
  name: 'circuitBreaker',
  keepFor: ({ coolOff }) => 2 * coolOff,
  create({ failures, coolOff }) {
    let state: 'closed' | 'open' | 'half-open' = 'closed';
    let failed = 0;
    let openedAt = 0;

    return async (call, next) => {
      const isTrial = state === 'open' && performance.now() - openedAt >= coolOff;
      if (isTrial) state = 'half-open';
      else if (state !== 'closed') throw new CircuitOpenError(`${String(call.name)}: the circuit is ${state}`);
      try {
        const result = await next();
        if (isTrial) state = 'closed';
        if (state === 'closed') failed = 0;
        return result;
      } catch (error) {
        // A cancellation says nothing of the server, so the next call may try at once.
        const opens = !isCancelled(error) && (isTrial || (state === 'closed' && ++failed >= failures));
        if (opens) openedAt = performance.now();
        if (opens || isTrial) state = 'open';
        throw error;
      }
    };
  },
});
