import { signal, untracked, VERSION, type WritableSignal } from '@angular/core';
import { useFramework } from '../../runtime/reactive/act';
import type { Cell, Link, Reader } from '../../runtime/reactive/cells';
import { misuse } from '../../runtime/support/errors';
import { startTimerOutsideZone } from './zone';

// The peer range takes any Angular, so that an older app can install the other entries.
if (Number(VERSION.major) < 17)
  misuse('underway/angular', `it needs Angular 17 or later, not ${VERSION.full}. Use underway/core`);

/** A reader holds a signal's node and value, but not its function. Through the value, it keeps that alive too. */
type Anchored = WritableSignal<{ signal?: Anchored }>;

// Angular has no public way to ask whether something is reading, so every read counts.
const reader: Reader = { isTracking: () => true, link: (cell) => new SignalLink(cell) };
// It holds a link weakly, or a target that reads its own state in a `computed` would never be freed.
const collected = new FinalizationRegistry<WeakRef<SignalLink>>((link) => link.deref()?.dropIfUnread());

/** Angular never says that a reader has gone. The signal is held weakly, and lives for as long as one has it. */
class SignalLink implements Link {
  readonly reader = reader;
  next: Link | undefined = undefined;
  private signal: WeakRef<Anchored> | undefined = undefined;

  constructor(private readonly cell: Cell) {}

  observe(): void {
    (this.signal?.deref() ?? this.createSignal())();
  }

  notify(): void {
    const changed = this.signal?.deref();
    untracked(() => changed?.set({ signal: changed }));
  }

  dropIfUnread(): void {
    if (!this.signal?.deref()) this.cell.unlink(this);
  }

  private createSignal(): Anchored {
    const anchor: ReturnType<Anchored> = {};
    const created = (anchor.signal = signal(anchor));
    this.signal = new WeakRef(created);
    collected.register(created, new WeakRef(this));
    return created;
  }
}

useFramework(reader, {
  action: (act) => (change, a, b, name) => untracked(() => act(change, a, b, name)),
  startIdleTimer: startTimerOutsideZone,
});

// Without an export, the build takes this file for CommonJS and wraps all that it imports.
export {};
