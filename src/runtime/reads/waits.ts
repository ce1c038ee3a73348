import type { Call } from '../engine/call';
import { isActive } from '../engine/nesting';
import type { Run } from '../engine/run';
import { seams } from '../engine/seams';
import { nearestMustFinish } from '../must-finish/calls';
import { actApart } from '../reactive/act';

/** For each promise that a model has handed out, and that is unsettled: what notes a body that waits for it. */
const promises = new WeakMap<object, (run: Run) => void>();

function noteWait(run: Run, value: object): void {
  promises.get(value)?.(run);
}

/**
 * The bodies that wait for a resource, a list or a poll, as through `ensure`, `refresh` or `done`. The model's loads are nested in
 * them, so a body that must finish protects those loads as it does its own calls.
 */
export class Waits {
  /** The model's load in flight. */
  load: Call | undefined = undefined;
  /** The last load to start during the waits that are open. After a reset, it is no longer `load`, but may go on for them. */
  newest: Call | undefined = undefined;
  /** The promises of `ensure`, which reject when the load fails. */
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

  /** Notes the bodies that wait for `promise`, starting with `asker`. Their wait ends when `end` settles. */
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
      seams.onWait = noteWait;
      promises.set(promise, (run) => {
        // A poll's `done` may outlive any number of bodies.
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
    // Also an aborted one: the load's failure will come to it, and must be known as the load's.
    for (const run of this.runs) if (isActive(run) || run.isAborted) run.take(load);
  }

  /** A call that must finish and waits for the model, or for this promise of the model's. */
  mustFinishWaiter(promise?: Promise<unknown>): Call | undefined {
    for (const run of promise ? (this.byPromise.get(promise) ?? []) : this.runs) {
      const write = nearestMustFinish(run);
      if (write) return write;
    }
    return undefined;
  }

  /** Calls back now, or else once no call that must finish waits for the model. */
  whenUnneeded(callback: () => void): void {
    const write = this.mustFinishWaiter();
    if (write) write.afterSettling(() => this.whenUnneeded(callback));
    else callback();
  }
}
