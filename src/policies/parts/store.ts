import { now } from '../../support/clock';
import type { Key } from '../../support/keys';
import { List, type Linked } from '../../support/list';
import { Entries, type Keyed } from './entries';

interface Stored extends Keyed, Linked<Stored> {
  readonly value: unknown;
  readonly time: number;
  readonly date: number;
}

/** By whichever clock has gone further: one stands still while the machine sleeps, and the other can be set back. */
function ageOf({ time, date }: Stored): number {
  return Math.max(now() - time, Date.now() - date);
}

/** Values that expire, with the least recently used out past `max`. Age is checked on use, so it holds no timer. */
export class Store extends Entries<Stored> {
  private readonly byUse = new List<Stored>();

  constructor(
    private readonly ttl: number,
    private readonly max: number,
  ) {
    super();
  }

  get(key: Key): { value: unknown } | undefined {
    const stored = this.byKey.get(key);
    if (!stored) return undefined;
    if (ageOf(stored) >= this.ttl) return void this.remove(stored);
    this.byUse.remove(stored);
    this.byUse.add(stored);
    return stored;
  }

  set({ key, callKeys, starts }: Keyed, value: unknown): void {
    const { byUse } = this;
    const stored: Stored = { key, callKeys, starts, value, time: now(), date: Date.now(), previous: undefined, next: undefined };
    this.add(stored);
    byUse.add(stored);
    while (byUse.first && (byUse.size > this.max || ageOf(byUse.first) >= this.ttl)) this.remove(byUse.first);
  }

  override remove(stored: Stored): boolean {
    if (!super.remove(stored)) return false;
    this.byUse.remove(stored);
    return true;
  }
}
