import { actApart } from '../reactive/act';
import { isCancellation } from '../support/errors';
import { shallowKeyOf, type Key } from '../support/keys';
import { List, type Linked } from '../support/list';
import { entryOf, noop } from '../support/values';
import { Branch } from './branch';
import { Call, type Callee } from './call';
import { amend, descend, type Parent } from './job';
import { isReusable, NOT_REUSABLE } from './moments';
import { currentScope, type Run } from './run';

interface Lingering extends Linked<Lingering> {
  holder: Parent | undefined;
}

/**
 * Carries calls through another library's decorator that stands between two of ours, so that each counts once and is
 * cancelled as one. If that decorator awaits, nothing on the stack says which run its next call is for. Such work is tied
 * to a run only if that run is alone inside, or alone has those arguments; otherwise it goes on as a call of its own, of
 * origin `'foreign'`.
 */
export class Handover {
  /** The runs inside the decorator, oldest first, each with the key of its arguments. */
  readonly #inside = new Map<Run, Key>();
  /** Those with no work beneath them, by that key. */
  readonly #waiting = new Map<Key, Set<Run>>();
  #unaborted = 0;
  /** Runs that have entered, less the calls that have come out. More than are inside means that a finished run may still call. */
  #owed = 0;
  /** Whether the decorator passes arguments on as they are; undefined until it has shown. */
  #keepsArguments: boolean | undefined = undefined;
  /** What to do when it has. */
  readonly #onceShown = new Set<() => void>();
  /** Work of unknown runs that is aborted but still executing, and that no run is waiting out yet. */
  readonly #lingering = new List<Lingering>();
  /** How often work of an unknown run has had a result that is not reusable. */
  #doubts = 0;

  enter(run: Run): void {
    const { call, args } = run.request;
    const doubts = this.#doubts;
    this.#inside.set(run, shallowKeyOf(args));
    this.#setWaiting(run, true);
    this.#owed++;
    this.#unaborted++;
    run.onAbort(() => this.#unaborted--);
    run.onFinish = () => {
      if (!run.child) {
        // No work was tied to this run. Its result counts as old, and is not reusable if that of any untied work was not.
        run.parent.noteSource(call);
        run.parent.noteAge(doubts === this.#doubts ? 0 : NOT_REUSABLE);
        this.#waitOut(run);
      }
      if (!run.isAborted) this.#unaborted--;
      this.#setWaiting(run, false);
      this.#inside.delete(run);
    };
  }

  /** Takes a call that comes out of the decorator. Returns undefined if no run is inside. */
  carryOn(callee: Callee, self: unknown, args: unknown[]): Promise<unknown> | undefined {
    const inside = this.#inside;
    const isFromInside = this.#owed <= inside.size;
    this.#owed = Math.max(0, this.#owed - 1);
    if (!inside.size) return undefined;
    const key = shallowKeyOf(args);
    const equals = this.#waiting.get(key);
    const [match] = equals?.size === 1 ? equals : [];
    const current = currentScope()?.run;
    let run = current && inside.has(current) && (!equals || equals.has(current)) ? current : undefined;

    return actApart(() => {
      if (!equals) this.#keepsArguments = false;
      else if (this.#keepsArguments === undefined && (run || equals.has(this.#oldest))) {
        this.#keepsArguments = true;
        for (const tie of this.#onceShown) tie();
      }
      if (this.#keepsArguments) run ??= match;
      // With one run inside it is that one's, and with all aborted it does not matter whose.
      if (isFromInside && (inside.size === 1 || !this.#unaborted)) run ??= this.#oldest;
      return run ? this.#tie(run, callee, args) : this.#startUnknown(callee, self, args, match);
    });
  }

  get #oldest(): Run {
    return this.#inside.keys().next().value!;
  }

  #tie(run: Run, { route, body }: Callee, args: unknown[]): Promise<unknown> {
    let withdraw = noop;
    const branch = new Branch(run.parent, () => {
      withdraw();
      this.#setWaiting(run, true);
    });
    withdraw = run.onAbort((reason) => branch.abort(reason));
    if (!run.isAborted) {
      this.#setWaiting(run, false);
      run.child = branch;
      descend(amend(run.request, { route, body, args }), 0, branch);
    }
    return branch.promise;
  }

  /** `likely` is the one run with these arguments. If the decorator turns out to keep arguments, that run's abort ends the work. */
  #startUnknown(callee: Callee, self: unknown, args: unknown[], likely: Run | undefined): Promise<unknown> {
    const call = new Call(callee, self, args, 'foreign');
    const tie = (): unknown => likely?.onAbort((reason) => call.settle(false, reason));
    const work: Lingering = { holder: undefined, previous: undefined, next: undefined };
    if (this.#keepsArguments === undefined) this.#onceShown.add(tie);
    call.afterSettling((ok, outcome) => {
      if (!isReusable(call.asOf) || (!ok && isCancellation(outcome))) this.#doubts++;
      this.#lingering.add(work);
    });
    call.afterEnd(() => {
      this.#onceShown.delete(tie);
      if (work.holder) work.holder.release();
      else this.#lingering.remove(work);
    });
    call.begin();
    return call.promise;
  }

  /** A slot above is held until the work has really ended. Whose slot that is does not matter, as long as each has one. */
  #waitOut({ parent }: Run): void {
    const work = this.#lingering.first;
    if (!work) return;
    this.#lingering.remove(work);
    work.holder = parent;
    parent.retain();
  }

  #setWaiting(run: Run, isWaiting: boolean): void {
    const key = this.#inside.get(run);
    if (key === undefined) return;
    const peers = entryOf(this.#waiting, key, () => new Set<Run>());
    if (isWaiting) peers.add(run);
    else peers.delete(run);
    if (!peers.size) this.#waiting.delete(key);
  }
}
