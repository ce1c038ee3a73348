import type { Call } from '../engine/call';
import { CallFinder } from '../engine/nesting';
import type { Run } from '../engine/run';
import { seams } from '../engine/seams';
import { safely } from '../support/errors';
import { entryOf } from '../support/values';
import type { History } from './history';
import type { Write } from './write';

// What a step of a generator or `@stoppable` body writes is known to be that call's, and so goes beneath the changes of newer calls.

/** Something with histories that others may write to: a property, a signal or a collection. */
export interface Watched {
  /** Has its histories take in what has been written since the last time. */
  catchUp(): void;
}

const writeCalls = /* @__PURE__ */ new CallFinder((call) => call.route.isWrite);
const byCall = new WeakMap<Call, Write[]>();
/** The writes whose bodies the step on the stack is a part of. */
let stepping: Write[] = [];
let unsettled = 0;

/** What has told of a write, and has yet to catch up. */
export const written = new Set<Watched>();

/** The unsettled writes whose bodies this run is a part of. */
export function writesAbove(run: Run | undefined): Write[] {
  return run && unsettled ? writeCalls.all([run]).flatMap((call) => byCall.get(call) ?? []) : [];
}

/** From now on, what the body of this call writes is the answer to this write. */
export function fileUnder(call: Call, write: Write): void {
  seams.step = watchStep;
  entryOf(byCall, call, () => []).push(write);
  unsettled++;
  call.afterSettling(() => unsettled--);
}

/** The id of the newest call that has changed what this history is about, and whose body is on the stack. Otherwise 0. */
export function writerOf(history: History): number {
  return stepping.reduce((newest, { order, histories }) => (histories.has(history) ? Math.max(order, newest) : newest), 0);
}

export function catchUp(writes: Write[]): void {
  for (const watched of [...written, ...writes.flatMap(({ silent }) => [...silent])]) safely(() => watched.catchUp());
  written.clear();
}

function watchStep(run: Run): (() => void) | undefined {
  const writes = writesAbove(run);
  if (!writes.length) return undefined;
  const outer = stepping;
  catchUp(writes);
  stepping = writes;
  return () => {
    catchUp(writes);
    stepping = outer;
  };
}
