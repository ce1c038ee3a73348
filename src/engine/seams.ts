import type { TargetState } from '../state/target';
import type { CancelledError } from '../support/errors';
import type { Call } from './call';
import type { Job } from './job';
import type { Followable, Memory } from './policy';
import type { Run } from './run';

/** All that `@mustFinish` changes about calls and runs. `src/must-finish/` has the one that there is. */
export interface Guardian {
  /** A call that must finish begins. */
  watch(call: Call): void;
  /** A cancellation that was not meant for this call alone has reached it. Returns whether the call is let off for now. */
  spares(call: Call, error: CancelledError): boolean;
  /** What a call resolves to when `@trackAsync` swallows this failure or cancellation. */
  swallow(call: Call, error: unknown): unknown;
  /** A run has ended by itself. Returns the error to fail it with instead, if that ending would lose a write in silence. */
  judge(run: Run, ok: boolean, outcome: unknown): Error | undefined;
  /** A run is about to `listen` to the promise of a call. Returns whether the guardian will do that later instead. */
  postpones(run: Run, call: Call, listen: () => void): boolean;
  /** An error has come to a run that was aborted, and so has no caller to pass it to. */
  salvage(run: Run, error: unknown): void;
  /** A reset of `root` is about to cancel these calls. */
  noteReset(root: TargetState, calls: Call[]): void;
  /** The calls that a disposal has to wait for, on account of this one. */
  protectorsOf(call: Call): Call[];
  /** A disposal has waited `ms` for these calls, and waits no longer. */
  expire(calls: Call[], ms: number): void;
}

/** Filled by the files that have these jobs, so that a bundle without them pays nothing. */
export const seams: {
  /** Learns of each call that a body starts, returns, yields or guards. */
  nest?: (run: Run, call: Call) => void;
  guardian?: Guardian;
  /** A step of a generator body begins. Returns what to call after it. */
  step?: (run: Run) => (() => void) | undefined;
  /** Learns of each job that comes to a cache. Returns whether it is to skip that cache. */
  cached?: (job: Job, cache: Memory & Followable) => boolean;
} = {};
