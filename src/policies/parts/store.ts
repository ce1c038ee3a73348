import { now } from '../../support/clock';
import type { Key } from '../../support/keys';
import { List, type Linked } from '../../support/list';

interface Stored extends Linked<Stored> {
  readonly key: Key;
  readonly value: unknown;
  readonly expires: number;
}

/** Values that expire, with the least recently used out past `max`. Age is checked on use, so it holds no timer. */
export class Store {
  private readonly byKey = new Map<Key, Stored>();
  private byUse = new List<Stored>();

  constructor(
    private readonly ttl: number,
    private readonly max: number,
  ) {}

  get(key: Key): { value: unknown } | undefined {
    const stored = this.byKey.get(key);
    if (!stored) return undefined;
    if (stored.expires <= now()) return void this.delete(key);
    this.byUse.remove(stored);
    this.byUse.add(stored);
    return stored;
  }

  set(key: Key, value: unknown): void {
    const time = now();
    const stored: Stored = { key, value, expires: time + this.ttl, previous: undefined, next: undefined };
    this.delete(key);
    this.byKey.set(key, stored);
    this.byUse.add(stored);
    for (
      let oldest = this.byUse.first;
      oldest && (this.byUse.size > this.max || oldest.expires <= time);
      oldest = this.byUse.first
    ) {
      this.delete(oldest.key);
    }
  }

  delete(key: Key): void {
    const stored = this.byKey.get(key);
    if (stored) this.byUse.remove(stored);
    this.byKey.delete(key);
  }

  clear(): void {
    this.byKey.clear();
    this.byUse = new List();
  }
}
