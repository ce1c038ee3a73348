const MAX_DEPTH = 50;
const deferred: (() => void)[] = [];
let depth = 0;

/**
 * Runs `task`, which may lead to further tasks without end, as along a chain of calls. Past a small depth,
 * a task waits until the outermost one has returned, so that no length of chain overflows the stack.
 */
export function trampoline(task: () => void): void {
  if (depth > MAX_DEPTH) return void deferred.push(task);
  depth++;
  try {
    task();
    if (depth === 1) for (let index = 0; index < deferred.length; index++) deferred[index]();
  } finally {
    if (!--depth) deferred.length = 0;
  }
}
