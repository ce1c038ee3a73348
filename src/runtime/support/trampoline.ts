const MAX_DEPTH = 50;
const deferred: (() => void)[] = [];
let depth = 0;

/**
 * Runs `step`, which may lead to further steps without end, as along a chain of calls. Past a small depth,
 * a step waits until the outermost one has returned, so that no length of chain overflows the stack.
 */
export function trampoline(step: () => void): void {
  if (depth > MAX_DEPTH) return void deferred.push(step);
  depth++;
  try {
    step();
    if (depth === 1) for (let index = 0; index < deferred.length; index++) deferred[index]();
  } finally {
    if (!--depth) deferred.length = 0;
  }
}
