import { AwaitingCalls } from '../engine/awaiting-calls';
import type { Call } from '../engine/call';
import { callsNestedIn, isActive, runsOf } from '../engine/nesting';
import { passingBodies } from '../engine/passing-on';
import type { Run } from '../engine/run';
import { listen } from '../engine/seams';
import { nearestMustFinish } from '../must-finish/calls';
import { actApart } from '../reactive/act';
import { readOf, readsIn, type Read } from '../reads/read';
import { callsInTree, select } from '../selection/select';
import { Family, isWithin, treeOf } from '../state/family';
import type { TargetState } from '../state/target';
import { startTimer } from '../support/clock';
import { entryOf, noop } from '../support/values';
import { AskingCode, isProtected } from '../teardown/asking-code';
import { failWrites, queuedBehind, timedOut, type ErrorMaker } from '../teardown/deadline';
import { noteWaitFor, timeoutIn, unfinishedIn, WaitForWrites } from '../teardown/finishing';
import { resetSelected } from '../teardown/resetting';
import { refuseWritesOfStoppedBodies } from '../teardown/stopped-bodies';
import { warnOfUnstoppable } from '../teardown/unstoppable';
import { trackers } from './current-run';

/** The options of `drain`. */
export interface DrainOptions {
  /** After this many ms, unfinished `@mustFinish` calls fail with a `TimeoutError`. Default `Infinity`. */
  timeout?: number;
}

const DRAINED = 'drain() was called';
const TIMED_OUT = 'drain() timed out';

/** The drains that are waiting, by their target. */
const drains = new WeakMap<TargetState, Drain>();
/** The same drains, by the promise that `drain` has returned. */
const drainsByPromise = new WeakMap<object, Drain>();

function noteWait(run: Run, value: object): void {
  drainsByPromise.get(value)?.addWaiter(run);
}

/**
 * Whether the call is a dialog's, and only passes on to its page's command. The dialog would refuse the call in silence, so the
 * call goes on to the page, whose `@mustFinish` member reports its refusal.
 */
function onlyPassesOn({ body, route }: Call): boolean {
  return passingBodies.has(body) && !route.mustFinish;
}

/** One logout of one target. A second click, or a second 401, joins the one that is underway. */
class Drain {
  private resolve = noop;
  readonly ended = new Promise<void>((resolve) => (this.resolve = resolve));
  private readonly asking = new AskingCode('drain');
  private readonly wait: WaitForWrites;
  /** The models that it has told not to load. The page of one may leave the tree before the drain ends. */
  private readonly heldReads = new Set<Read>();
  private readonly stopTimers: (() => void)[] = [];

  constructor(private readonly root: TargetState) {
    this.wait = new WaitForWrites(root, {
      askingRuns: this.asking.runs,
      // A body that the reset stops may make calls as it cleans up.
      beforeSearch: () => this.reset(),
      onDone: () => this.end(DRAINED, queuedBehind('drain')),
    });
    drainsByPromise.set(this.ended, this);
    listen('onWait', noteWait);
  }

  /** Call it while the code that asks is on the stack. */
  join(timeout: number): void {
    const { asking, root, wait } = this;
    const hadAskingBody = asking.runs.size > 0;
    for (const call of asking.add()) asking.protect(call);
    const isFirst = !this.stopTimers.length;
    this.stopTimers.push(startTimer(timeout, () => actApart(() => this.end(TIMED_OUT, timedOut('drain', timeout)))));
    // Each save of a long queue may meet the 401 in turn, and must not reset the whole tree again.
    if (!isFirst) wait.noteAsking();
    else
      actApart(() => {
        this.reset();
        wait.begin();
      });
    if (!hadAskingBody) void noteWaitFor(root, new AwaitingCalls(asking.runs), this.ended);
  }

  /** A body that guards, yields or returns the drain's promise, as a login may, counts as one that has asked for the drain. */
  addWaiter(run: Run): void {
    const { asking, root, wait } = this;
    if (!isActive(run) || asking.runs.has(run)) return;
    for (const call of asking.add(run)) asking.protect(call);
    wait.noteAsking();
    if (asking.runs.size === 1) void noteWaitFor(root, new AwaitingCalls(asking.runs), this.ended);
  }

  private reset(isLast = false): void {
    const { asking, root } = this;
    const logout = { waiting: asking.callsToSpare(), recorded: asking.justBegun, isLast };
    resetSelected({ state: root, named: undefined, rest: [] }, undefined, DRAINED, logout);
    for (const read of readsIn(root)) this.heldReads.add(read);
  }

  private end(text: string, errorFor: ErrorMaker): void {
    const { asking, root, wait } = this;
    wait.stop();
    drainsByPromise.delete(this.ended);
    this.failLeftovers(text, errorFor);
    refuseWritesOfStoppedBodies(root);
    this.reset(true);
    for (const read of this.heldReads) read.isDraining = false;
    for (const { model } of readsIn(root)) model.clear?.();
    // A body of some other tree, which only asks for this drain, has no part in the session.
    const roots = new Set([root]);
    if ([...asking.calls()].some(({ registration }) => isWithin(registration.ledger.owner, roots))) {
      asking.endSession();
      asking.refuseFurtherWrites();
    }
    asking.release();
    for (const stop of this.stopTimers) stop();
    drains.delete(root);
    this.resolve();
    // A drain of a child that went on would reach the next user's calls.
    for (const state of treeOf(root)) drains.get(state)?.endUnlessNeeded();
  }

  private endUnlessNeeded(): void {
    // A write that has timed out does not count, even if its body runs on.
    for (const write of this.wait.left) if (write.phase === 'settled') this.wait.left.delete(write);
    this.wait.check();
  }

  /** The writes that have not finished, and the calls that they wait for, wherever those are. Not the code that waits for the drain. */
  private leftovers(): Call[] {
    const waiting = this.asking.callsToSpare();
    const besideWaiting = [...waiting].flatMap(runsOf).flatMap(callsNestedIn);
    const calls = [
      ...callsInTree(this.root),
      ...unfinishedIn(this.root),
      ...this.wait.left,
      ...besideWaiting.filter((call) => !readOf(call)),
    ];
    return [...new Set(calls)].filter((call) => nearestMustFinish(call) && !waiting.has(call) && !isProtected(call));
  }

  /** The targets refuse calls meanwhile, so that a hook which tries again sends nothing. */
  private failLeftovers(text: string, errorFor: ErrorMaker): void {
    const calls = this.leftovers();
    if (!calls.length) return;
    const open = treeOf(this.root).filter(({ closedBy }) => !closedBy);
    for (const state of open) {
      state.closedBy = text;
      Family.of(state).admits = onlyPassesOn;
    }
    warnOfUnstoppable(this.root, calls, text, (run) => trackers.has(run));
    failWrites(calls, errorFor, DRAINED);
    this.reset();
    for (const state of open) if (state.closedBy === text) state.closedBy = Family.of(state).admits = undefined;
  }
}

/**
 * A logout for stores that live on. It cancels the calls of a target and all that it owns, waits for the `@mustFinish` ones, and
 * forgets values, errors, caches and the rows of lists. The next user's calls run as usual.
 *
 * Watch out: it clears none of your own fields. Clear them afterwards, since the waiting writes still need the token.
 *
 * @example
 * await drain(vm, { timeout: 5000 });
 * api.token = undefined;
 */
export function drain(target: object, options: DrainOptions = {}): Promise<void> {
  const { state } = select('drain', target, []);
  const timeout = timeoutIn('drain', options) ?? Infinity;
  const current = entryOf(drains, state, () => new Drain(state));
  current.join(timeout);
  return current.ended;
}
