import type { AwaitingCalls } from '../engine/awaiting-calls';
import type { Call } from '../engine/call';
import type { Run } from '../engine/run';
import { listen } from '../engine/seams';
import { mustFinishCalls, unsettledMustFinishCount } from '../must-finish/calls';
import { hearOfNewWrites } from '../must-finish/sparing';
import { resuming } from '../must-finish/unheard-failures';
import { actApart, afterAct } from '../reactive/act';
import { readsIn } from '../reads/read';
import { callsInTree } from '../selection/select';
import { isWithin } from '../state/family';
import type { TargetState } from '../state/target';
import { afterPromiseChains } from '../support/microtasks';
import { aDelay, checkOptions } from '../support/options';
import { BlockedCalls } from './blocked-calls';

// What `dispose` and `drain` have in common: waiting for the `@mustFinish` calls.

/** The `@mustFinish` calls that are in this tree, or wait for a call or a model that is. */
export function unfinishedIn(root: TargetState): Call[] {
  return unsettledMustFinishCount
    ? mustFinishCalls.all([...callsInTree(root), ...readsIn(root).flatMap(({ waits }) => waits.runs)])
    : [];
}

/** The next steps of the bodies whose `@mustFinish` call in this tree has just settled. Such a step may make another. */
function stepsDueIn(root: TargetState): Promise<void>[] {
  const roots = new Set([root]);
  return [...resuming].flatMap(([step, { registration }]) => (isWithin(registration.ledger.owner, roots) ? step : []));
}

/** Notes that the asking body waits for the tree's writes until `wait` resolves, so that a `whenIdle` in one of them leaves it out. */
export function noteWaitFor(root: TargetState, awaiting: AwaitingCalls, wait: Promise<void>): Promise<void> {
  const targets = awaiting.calls.size ? [root, ...unfinishedIn(root).map(({ registration }) => registration.ledger.owner)] : [];
  return awaiting.during(wait, targets, (call) => call.route.mustFinish && unfinishedIn(root).includes(call));
}

export function timeoutIn(where: string, options: unknown): number | undefined {
  checkOptions(where, options, { timeout: aDelay });
  return (options as { timeout?: number }).timeout;
}

/** The waits that a body has asked for. A write may become blocked by that body whenever a call is made, queued or joined. */
const askedByBodies = new Set<WaitForWrites>();
let isCheckDue = false;

function checkForBlockedWrites(): void {
  if (isCheckDue || !askedByBodies.size) return;
  isCheckDue = true;
  void Promise.resolve().then(() => {
    isCheckDue = false;
    for (const wait of askedByBodies) wait.checkSoon();
  });
}

export interface WaitOptions {
  /**
   * The bodies that have asked, and may be waiting. The writes that they block are not waited for. With this option, even if it
   * is empty, the wait pauses before it ends: the same click, or the caller of the last write, may be about to make another write.
   */
  readonly askingRuns?: Set<Run>;
  /** Called when the known writes have ended, before the tree is searched for more. */
  beforeSearch?(): void;
  onDone(): void;
}

/** Waits until the `@mustFinish` calls of a tree have ended, also those that are made meanwhile. Use it inside `actApart`. */
export class WaitForWrites {
  /** The writes that have yet to end, oldest first. */
  readonly left = new Set<Call>();
  /** The writes that were made since the last check. Hearing of them saves a search of the whole tree for each. */
  private readonly newWrites: Call[] = [];
  private stopHearing: (() => void) | undefined;
  /** The call whose end is the next reason to check, while some writes may be blocked. */
  private working: Call | undefined;
  private checksAsked = 0;

  constructor(
    private readonly root: TargetState,
    private readonly options: WaitOptions,
  ) {
    this.stopHearing = hearOfNewWrites(root, (call) => this.newWrites.push(call));
  }

  /** Ends the wait now, unless there is a write to wait for. */
  check(): void {
    if (!this.stopHearing || this.waitsFor(this.newWrites.splice(0))) return;
    const steps = stepsDueIn(this.root);
    if (steps.length) return void Promise.all(steps).then(() => actApart(() => this.checkSoon()));
    this.options.beforeSearch?.();
    if (!this.stopHearing || this.waitsFor(unfinishedIn(this.root).sort((a, b) => a.id - b.id))) return;
    this.stop();
    this.options.onDone();
  }

  /** Begins to wait for the writes that there are, and checks after the pause. */
  begin(): void {
    this.add(unfinishedIn(this.root).sort((a, b) => a.id - b.id));
    this.noteAsking();
  }

  /** Somebody has asked for the wait. If that was a body, it may block some writes. */
  noteAsking(): void {
    if (!this.stopHearing) return;
    if (this.options.askingRuns?.size) {
      askedByBodies.add(this);
      for (const event of ['onNested', 'onHold', 'onBorrow'] as const) listen(event, checkForBlockedWrites);
    }
    this.checkSoon();
  }

  checkSoon(): void {
    const turn = ++this.checksAsked;
    const check = (): unknown => turn === this.checksAsked && actApart(() => this.check());
    if (this.options.askingRuns) afterPromiseChains(check);
    // After the action in which the last write ends, so that the owners' listeners still hear of that.
    else afterAct.push(check);
  }

  /** Gives up the wait. */
  stop(): void {
    this.stopHearing?.();
    this.stopHearing = undefined;
    askedByBodies.delete(this);
  }

  private add(writes: Call[]): void {
    for (const write of writes) {
      if (write.phase === 'settled' || this.left.has(write)) continue;
      this.left.add(write);
      write.afterEnd(() => {
        this.left.delete(write);
        if (!this.left.size || askedByBodies.has(this)) this.checkSoon();
      });
    }
  }

  /** Adds these writes, and returns whether any write that is left can get on. */
  private waitsFor(writes: Call[]): boolean {
    this.add(writes);
    if (!this.left.size || !askedByBodies.has(this)) return this.left.size > 0;
    const blocked = new BlockedCalls(this.options.askingRuns!);
    for (const write of this.left) {
      const working = blocked.unblockedIn(write);
      if (!working) continue;
      // One request of a save may end while another is blocked, so that the save itself does not end.
      if (working !== write && working !== this.working) working.afterSettling(() => this.checkSoon());
      this.working = working;
      return true;
    }
    return false;
  }
}
