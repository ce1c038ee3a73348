import type { Call } from '../engine/call';
import type { Place, Tally } from '../state/tally';
import { callViewOf, type CallView } from './call-view';

function byAge(a: Call, b: Call): number {
  return a.id - b.id;
}

/**
 * The app's unsettled calls in some tallies, oldest first, as `callsOf` shows them. It is brought up to date and not made anew,
 * so that a call which joins or leaves a long queue costs little more than the copy that is handed out.
 */
export class CallListing {
  private calls: Call[] = [];
  private views: CallView[] = [];
  private listed = new WeakSet<Place>();
  /** False if a call counts in two of the tallies, so that their counts do not tell how many calls have left. */
  private matchesCounts = false;

  get newest(): Call | undefined {
    return this.calls[this.calls.length - 1];
  }

  /** Returns a new frozen array. */
  update(tallies: Tally[]): readonly CallView[] {
    const count = tallies.reduce((sum, { calls }) => sum + calls, 0);
    if (!this.matchesCounts || !this.addNewCalls(tallies) || !this.shrinkTo(count)) {
      this.calls = [];
      this.views = [];
      this.listed = new WeakSet();
      this.append([...new Set(this.takeUnlisted(tallies))], tallies);
      this.matchesCounts = this.calls.length === count;
    }
    return Object.freeze(this.views.slice());
  }

  /** A tally adds each call at its end, so the search stops at the first that is listed. */
  private takeUnlisted(tallies: Tally[]): Call[] {
    const calls: Call[] = [];
    for (const { unsettled } of tallies) {
      for (let place = unsettled.last; place && !this.listed.has(place); place = place.previous) {
        this.listed.add(place);
        if (place.call.origin === 'app') calls.push(place.call);
      }
    }
    return calls.sort(byAge);
  }

  /** Returns false if they do not all belong at the end, as when a child with older calls has been owned. */
  private addNewCalls(tallies: Tally[]): boolean {
    const calls = this.takeUnlisted(tallies);
    if (calls.some(({ id }, index) => id <= ((calls[index - 1] ?? this.newest)?.id ?? 0))) return false;
    if (calls.length) this.append(calls, tallies);
    return true;
  }

  private append(calls: Call[], tallies: Tally[]): void {
    const selected = new Set(tallies);
    for (const call of calls) {
      this.calls.push(call);
      this.views.push(
        callViewOf(call.registration.all.find(({ ledger, peers }) => selected.has(ledger) || selected.has(peers))!),
      );
    }
  }

  /** Takes out the one call that has settled, if that is all that has happened. Returns whether `count` calls are left. */
  private shrinkTo(count: number): boolean {
    const index = this.calls.length === count + 1 ? this.calls.findIndex(({ phase }) => phase === 'settled') : -1;
    if (index >= 0) for (const list of [this.calls, this.views]) list.splice(index, 1);
    return this.calls.length === count;
  }
}
