import type { Call } from '../engine/call';
import { isActive } from '../engine/nesting';
import type { Run } from '../engine/run';
import { listen } from '../engine/seams';
import { nearestMustFinish } from '../must-finish/calls';
import { actApart } from '../reactive/act';

/** For each unsettled promise that a model has returned: the function to call when a body yields or guards that promise. */
const promises = new WeakMap<object, (run: Run) => void>();

function noteWait(run: Run, value: object): void {
  promises.get(value)?.(run);
}

/**
 * The bodies that wait for a resource, a list or a poll, as through `ensure`, `refresh` or `done`. The model's loads count as
 * nested calls of those bodies. So if a `@mustFinish` save awaits `book.ensure()`, closing the screen does not cancel that load.
 */
export class Waits {
  /** The model's load in flight. */
  load: Call | undefined = undefined;
  /**
   * The last load to start while a promise given to `add` was pending. Unlike `load`, it is not cleared by a reset, since a
   * `@mustFinish` body that awaits `ensure()` still needs this load's result.
   */
  newest: Call | undefined = undefined;
  /**
   * The promises that `ensure` has returned. Unlike the model's other promises, they pass a load's failure on to whoever awaits
   * them.
   */
  readonly ensured = new WeakSet<Promise<unknown>>();
  private readonly byPromise = new Map<Promise<unknown>, Set<Run>>();

  /** `onWait` is called when a body begins to wait. */
  constructor(private readonly onWait: () => void) {}

  get runs(): Run[] {
    return [...this.byPromise.values()].flatMap((runs) => [...runs]);
  }

  /** The bodies that wait through `ensure`. */
  get ensuringRuns(): Run[] {
    return [...this.byPromise].flatMap(([promise, runs]) => (this.ensured.has(promise) ? [...runs] : []));
  }

  /**
   * Until `end` settles, counts each body that yields, returns or guards `promise` as waiting for the model. `caller`, the body
   * that has called the model's method, counts at once. Returns `promise`.
   */
  add<P extends Promise<unknown>>(promise: P, caller: Run | undefined, end: Promise<unknown> = promise): P {
    if (!this.byPromise.has(promise)) {
      const runs = new Set<Run>();
      const forget = (): void => {
        promises.delete(promise);
        this.byPromise.delete(promise);
        if (!this.byPromise.size) this.newest = undefined;
      };
      this.byPromise.set(promise, runs);
      end.then(forget, forget);
      listen('onWait', noteWait);
      promises.set(promise, (run) => {
        // Forget the oldest bodies that have ended, or the set would grow for as long as a poll's `done` is pending.
        for (const old of runs)
          if (isActive(old)) break;
          else runs.delete(old);
        runs.add(run);
        if (this.load) run.take(this.load);
        this.onWait();
      });
    }
    if (caller) actApart(noteWait, caller, promise);
    return promise;
  }

  noteLoad(load: Call): void {
    this.load = load;
    if (this.byPromise.size) this.newest = load;
    // Nest the load in cancelled bodies too, since a plain body still awaits the promise. If the load fails, the link shows that
    // the body's error came from this load, and not from a `@mustFinish` call.
    for (const run of this.runs) if (isActive(run) || run.isAborted) run.take(load);
  }

  /** A `@mustFinish` call whose body waits for the model, or with `promise`, for that one promise. */
  mustFinishWaiter(promise?: Promise<unknown>): Call | undefined {
    for (const run of promise ? (this.byPromise.get(promise) ?? []) : this.runs) {
      const write = nearestMustFinish(run);
      if (write) return write;
    }
    return undefined;
  }

  /** Calls back as soon as no `@mustFinish` call waits for the model, which may be at once. */
  whenUnneeded(callback: () => void): void {
    const write = this.mustFinishWaiter();
    if (write) write.afterSettling(() => this.whenUnneeded(callback));
    else callback();
  }
}
