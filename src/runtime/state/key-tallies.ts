import type { Key } from '../support/keys';
import { List } from '../support/list';
import { Tally } from './tally';

const MAX_RESTING = 1000;

/** The tally of a member's calls that have one key. */
export class KeyTally extends Tally {
  /** Its neighbours while it is at rest. */
  previous: KeyTally | undefined = undefined;
  next: KeyTally | undefined = undefined;
  /** Its calls that are unsettled, or whose bodies still execute. */
  unended = 0;

  constructor(
    private readonly home: KeyTallies,
    readonly key: Key,
  ) {
    super();
  }

  override onUnwatched(): void {
    this.home.file(this);
  }
}

/** A member's tallies by key. One is kept while it has calls or watchers, and then among the last 1,000 that have an outcome. */
export class KeyTallies extends Map<Key, KeyTally> {
  /** Those that are kept for their outcome alone, oldest first. */
  private readonly resting = new List<KeyTally>();

  /** Finds or makes a tally. Unless it is then filed, it stays for ever. */
  open(key: Key): KeyTally {
    let tally = this.get(key);
    if (!tally) this.set(key, (tally = new KeyTally(this, key)));
    return tally;
  }

  /** Puts a tally where it now belongs: in use, at rest, or nowhere. */
  file(tally: KeyTally): void {
    const { resting } = this;
    const isInUse = tally.unended > 0 || !!tally.cells;
    const shouldRest = !isInUse && (tally.valueId > 0 || !!tally.failure);
    const isResting = !!tally.previous || resting.first === tally;
    if (isResting && !shouldRest) resting.remove(tally);
    if (this.get(tally.key) !== tally || isInUse) return;
    if (!shouldRest) this.delete(tally.key);
    else if (!isResting) resting.add(tally);
    if (resting.size <= MAX_RESTING) return;
    this.delete(resting.first!.key);
    resting.remove(resting.first!);
  }
}
