import { CancelledError, isCancelled, safely } from '../support/errors';
import type { Key } from '../support/keys';
import { shallow } from '../support/shallow';
import { isSameList, noop, type AnyFunction } from '../support/values';
import { act, context } from '../reactive/act';
import { publish } from '../reactive/cells';
import { emit } from '../state/emit';
import { descend, type Parent, type Request, type Work } from './job';
import { Stamp } from './promises';
import { keyFor, type Route } from './route';
import type { Entry } from '../state/ledger';

interface Caller {
  taint(): void;
}

const NO_ECHO = Symbol();
let lastId = 0;

/** Makes one call of a tracked function. */
export function startCall(route: Route, self: unknown, args: unknown[]): Promise<unknown> {
  const call = new Call(route, self, args);
  act(begin, call);
  return call.promise;
}

function begin(call: Call): void {
  call.begin();
}

/** One call as its caller sees it: counted once, announced once and settled once, whatever is beneath it. */
export class Call implements Parent, Request {
  readonly id = ++lastId;
  readonly promise: Promise<unknown>;
  /** One for each step of the route, taken when the call was made. */
  keys: Key[] | undefined = undefined;
  entry: Entry | undefined = undefined;
  child: Work | undefined = undefined;
  open = 1;
  onSettle: (() => void) | undefined = undefined;
  /** Called once the call is settled and all work beneath it has really ended. */
  onEnd: (() => void) | undefined = undefined;
  hasWaited = false;
  /** A failure that it only shares: another call's rejection is the one that must be handled. */
  echo: unknown = NO_ECHO;
  /** Whether its result may not be what its arguments would bring again. */
  isTainted = false;
  /** The runs that started, yielded or guarded it. */
  private callers: Caller[] | undefined = context.run && [context.run];
  private phase: 'announcing' | 'underway' | 'settled' = 'announcing';
  private earlyOutcome: [ok: boolean, outcome: unknown] | undefined = undefined;
  private resolve!: (value: unknown) => void;
  private reject!: (error: unknown) => void;

  constructor(
    readonly route: Route,
    readonly self: unknown,
    readonly args: unknown[],
    /** A quiet call counts only in `running` and `queued`. It has no hooks or events, and its outcome is not recorded. */
    readonly isQuiet = false,
    readonly isFresh = context.fresh,
  ) {
    this.promise = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    new Stamp(this.promise, this);
  }

  get call(): Call {
    return this;
  }

  get body(): AnyFunction {
    return this.route.body;
  }

  get attempt(): number {
    return 1;
  }

  /** The `this` of option callbacks. */
  get instance(): unknown {
    return this.route.passesThis ? this.self : this.route.tracker.owner.target;
  }

  get label(): string {
    return this.route.tracker.label;
  }

  begin(): void {
    const { route, args } = this;
    try {
      route.tracker.owner.adoptFields();
      if (!route.admits.every((admit) => admit())) throw new CancelledError('dropped');
      if (route.hasKeys)
        this.keys = route.steps.map((step) =>
          this.isQuiet && step.index < route.start ? Symbol() : keyFor(step, this.instance, args),
        );
    } catch (error) {
      this.settle(false, error);
    }
    for (const { tracker, keyIndex } of route.counters) {
      const hasKey = keyIndex >= 0 && this.keys !== undefined;
      this.entry = tracker.add(this, hasKey, hasKey ? this.keys![keyIndex] : undefined, this.entry);
    }
    if (route.hasHooks) this.runHooks(false);
    emit?.(this, 'call');
    this.phase = 'underway';
    if (this.earlyOutcome) this.settle(...this.earlyOutcome);
    else descend(this, 0, this);
    this.hasWaited = true;
  }

  settle(ok: boolean, outcome: unknown): void {
    // A hook or listener may cancel the call while others have yet to hear of its start.
    if (this.phase === 'announcing') this.earlyOutcome ??= [ok, outcome];
    if (this.phase !== 'underway') return;
    this.phase = 'settled';
    this.onSettle?.();
    this.child?.settle(false, outcome);

    const { route } = this;
    const cancelled = !ok && isCancelled(outcome);
    if (cancelled || (!ok && route.swallowsErrors && !this.isQuiet)) this.hear(undefined);
    this.callers = undefined;
    Stamp.close(this.promise, this.isTainted);
    for (let entry = this.entry; entry; entry = entry.inner) {
      if (!cancelled && !this.isQuiet) entry.tracker.record(entry, ok, outcome);
      else if (cancelled && outcome.reason === 'dropped') entry.tracker.uncover(entry);
      entry.tracker.remove(entry);
    }
    this.release();
    if (route.hasHooks) this.runHooks(true);
    emit?.(this, ok ? 'success' : cancelled ? 'cancel' : 'error', outcome);

    if (ok) this.resolve(outcome);
    else if (!this.isQuiet && (cancelled ? route.swallowsCancellation : route.swallowsErrors)) this.resolve(undefined);
    else {
      if (cancelled || outcome === this.echo) this.promise.catch(noop);
      this.reject(outcome);
    }
  }

  receive(ok: boolean, outcome: unknown): void {
    this.settle(ok, outcome);
  }

  hear(source: Call | undefined, runner?: Call): void {
    if (runner)
      for (let entry = this.entry; entry; entry = entry.inner) (entry.slot ?? entry.tracker).latest.note(this.id, runner.id);
    if (this.isTainted || source === this || (source && isSameList(source.args, this.args))) return;
    this.isTainted = true;
    for (const run of this.callers ?? []) shallow(() => run.taint());
  }

  addCaller(run: Caller): void {
    if (!this.callers?.includes(run)) (this.callers ??= []).push(run);
  }

  release(): void {
    if (--this.open) return;
    for (let entry = this.entry; entry; entry = entry.inner) {
      const { slot } = entry;
      if (slot && !--slot.open) entry.tracker.slots.delete(slot.key);
    }
    if (this.onEnd) shallow(this.onEnd);
  }

  countQueued(change: number): void {
    for (let entry = this.entry; entry; entry = entry.inner) {
      entry.tracker.queued += change;
      entry.tracker.cells.touchAll();
    }
  }

  countRunning(change: number): void {
    for (let entry = this.entry; entry; entry = entry.inner) {
      const { tracker } = entry;
      tracker.running += change;
      if (change > 0) tracker.progress = undefined;
      tracker.cells.touchAll();
    }
  }

  private runHooks(hasEnded: boolean): void {
    if (this.isQuiet) return;
    publish();
    for (let entry = this.entry; entry; entry = entry.inner) {
      const { owner, member, hooks, calls } = entry.tracker;
      for (const hook of hooks) {
        if (hasEnded) safely(hook.onExecutionEnd, owner.target, member.name, calls, owner.trackedCalls > 0);
        else safely(hook.onExecutionStart, owner.target, member.name, calls);
      }
    }
  }
}
