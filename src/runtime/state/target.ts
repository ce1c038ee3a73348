import { actApart } from '../reactive/act';
import { Watchable } from '../reactive/cells';
import { entryOf, rawOf, type AnyFunction } from '../support/values';
import type { Family } from './family';
import { Ledger } from './ledger';
import { classInfoOf, labelOf, type ClassInfo, type Member } from './member';
import { setMetadata } from './metadata';
import { RUN_TRACKERS, RunTrackers } from './run-trackers';

/** An index to the metadata. It is quicker, and it survives an old copy of reflect-metadata replacing the store. */
const states = new WeakMap<object, TargetState>();

/** All that the toolkit knows about one target. The target's metadata leads to it. */
export class TargetState extends Watchable {
  members: readonly Member[];
  listeners: Set<AnyFunction> | undefined = undefined;
  /** Unsettled calls of its members, and one for each child that has any. */
  calls = 0;
  /** Unsettled calls of its members with `@trackAsync` or `@trackAsyncNested`. */
  hookedCalls = 0;
  /** Bodies that are executing, calls that are queued, and one for each child that has any. */
  work = 0;
  /** The `onExecutionEnd` hooks that were last told `anyRunning: true`, by their text, each with the member that told it. */
  declare raisedFlags?: Map<string, Ledger>;
  family: Family | undefined = undefined;
  /** Set while it refuses all calls, to the reason: for good once it is disposed. */
  closedBy: string | undefined = undefined;
  /** Only a member that has been called or asked about has a ledger. */
  firstLedger: Ledger | undefined = undefined;
  #unadopted: readonly Member[];
  readonly #labels: ClassInfo['labels'];

  constructor(readonly target: object) {
    super();
    const info = classInfoOf(target);
    this.members = info.members;
    this.#unadopted = info.adoptable;
    this.#labels = info.labels;
  }

  ledgerOf(member: Member): Ledger {
    let ledger = this.firstLedger;
    while (ledger && ledger.member !== member) ledger = ledger.next;
    return ledger ?? this.#openLedger(member);
  }

  /** Takes over the fields that were defined out of their decorators' sight. */
  adoptFields(): void {
    if (this.#unadopted.length) this.#unadopted = this.#unadopted.filter((member) => !actApart(() => member.adopt!(this.target)));
  }

  count(calls: number, hookedCalls: number, work: number): void {
    this.calls += calls;
    this.hookedCalls += hookedCalls;
    this.work += work;
    this.touch();
    this.family?.sync(calls);
  }

  #openLedger(member: Member): Ledger {
    // A wrapped function, or a method that a mixin has copied, is declared on none of the target's classes.
    if (!this.members.includes(member)) this.members = [...this.members, member];
    const ledger = new Ledger(
      this,
      member,
      entryOf(this.#labels, member.name, () => labelOf(this.target, member.name)),
    );
    ledger.next = this.firstLedger;
    return (this.firstLedger = ledger);
  }
}

export function isMet(target: object): boolean {
  return states.has(target);
}

/** Makes `standIn` a second name for a target. */
export function standFor<T extends object>(target: object, standIn: T): T {
  states.set(standIn, targetStateOf(target));
  return standIn;
}

export function targetStateOf(target: object): TargetState {
  let state = states.get(target);
  if (!state) {
    const raw = rawOf(target);
    states.set(target, (state = raw === target ? new TargetState(target) : targetStateOf(raw)));
    setMetadata(RUN_TRACKERS, new RunTrackers(state), target);
  }
  return state;
}
