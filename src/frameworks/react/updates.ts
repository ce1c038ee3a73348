/** React takes no update of one component while it renders another, so those that a constructor causes wait here. */
const waiting = new Set<() => void>();
let rendering = 0;

export function update(rerender: () => void): void {
  if (rendering) waiting.add(rerender);
  else rerender();
}

export function releaseUpdates(): void {
  for (const rerender of waiting) {
    waiting.delete(rerender);
    rerender();
  }
}

/** Calls `fn` during a render. Its updates wait for `releaseUpdates`, or for a microtask, since the render may never commit. */
export function withUpdatesHeld<T>(fn: () => T): T {
  rendering++;
  try {
    return fn();
  } finally {
    rendering--;
    if (waiting.size) void Promise.resolve().then(releaseUpdates);
  }
}
