import type { HasMember, MemberValue, PrivateName, ResultOf, WrappedFunction } from '../../runtime/api/types';
import { pretendCall } from '../../runtime/models/command/dropping';
import { actApart } from '../../runtime/reactive/act';
import { selectKey, shownLedgerOf, withInner } from '../../runtime/selection/select';
import { KeyTallies, type KeyTally } from '../../runtime/state/key-tallies';
import type { Ledger } from '../../runtime/state/ledger';
import type { Place, Progress, Tally } from '../../runtime/state/tally';
import type { RunStatus } from '../../runtime/state/view';
import type { Key } from '../../runtime/support/keys';
import { checkOptions, type Rule, type Rules } from '../../runtime/support/options';
import { entryOf, isRecord } from '../../runtime/support/values';
import { selectMember } from './member';

/** The state that `fakeState` shows. `T` is the member's result. */
export interface FakedState<T = unknown> {
  /** Default: `'error'` with an `error`, `'success'` with a `value`, and `'pending'` with `progress`. */
  status?: RunStatus;
  /** What `stateOf().value` shows. */
  value?: T;
  /** What `stateOf().error` shows. */
  error?: unknown;
  /** What `stateOf().progress` shows. */
  progress?: Progress;
}

const STATUSES = ['idle', 'pending', 'success', 'error'];
const anything: Rule = [() => true, ''];
const rules: Rules = {
  status: [(value) => STATUSES.includes(value as string), "'idle', 'pending', 'success' or 'error'"],
  value: anything,
  error: anything,
  progress: [(value) => isRecord(value) && typeof value.done === 'number' && typeof value.total === 'number', '{ done, total }'],
};

interface Fake {
  readonly state: FakedState & { status: RunStatus };
  readonly only: { key: Key } | undefined;
}

/** Sets fields, and returns the function that gives back those which nobody has set since. */
function override<T extends Tally>(tally: T, fields: Partial<T>): () => void {
  const before = { ...tally };
  Object.assign(tally, fields).touch();
  return () => {
    for (const name in fields) if (Object.is(tally[name], fields[name])) tally[name] = before[name];
    tally.touch();
  };
}

function fieldsFor(
  tally: Tally,
  { state: { status, error, progress }, only }: Fake,
): Pick<Tally, 'calls' | 'failure' | 'valueId' | 'progress'> {
  const hasError = status === 'error' || error !== undefined;
  return {
    calls: +(status === 'pending'),
    failure: hasError ? { error, key: only?.key, laterCalls: 0 } : undefined,
    valueId: status === 'idle' ? 0 : tally.valueId || +(status === 'success'),
    progress,
  };
}

const pretences = new WeakMap<Ledger, Pretence>();

/** The faked states of one member, which are written over its real state. Call its methods inside `actApart`. */
class Pretence {
  private fakes: Fake[] = [];
  private undos: (() => void)[] = [];

  constructor(private readonly ledger: Ledger) {}

  add(fake: Fake): void {
    this.show([...this.fakes.filter(({ only }) => !Object.is(only?.key, fake.only?.key)), fake]);
  }

  remove(fake: Fake): void {
    this.show(this.fakes.filter((each) => each !== fake));
  }

  private show(fakes: Fake[]): void {
    const { ledger } = this;
    const { calls } = ledger;
    for (const undo of this.undos.splice(0).reverse()) undo();
    this.fakes = fakes;
    for (const fake of fakes) this.write(fake);
    // A real call that comes or goes ends the pretence first.
    for (const name of fakes.length ? (['enter', 'leave'] as const) : []) {
      ledger[name] = (place: Place, isDropped?: boolean): void => (this.show([]), ledger[name](place, !!isDropped));
      this.undos.push(() => Reflect.deleteProperty(ledger, name));
    }
    ledger.owner.count(ledger.calls - calls, 0, 0);
  }

  private write(fake: Fake): void {
    const { ledger, undos } = this;
    const { state, only } = fake;
    const value = 'value' in state || state.status === 'idle' ? { value: state.value } : {};
    if (state.status === 'pending') undos.push(pretendCall(ledger, only?.key));
    if (!only) return void undos.push(override<Ledger>(ledger, { ...fieldsFor(ledger, fake), ...value }));
    const keys = (ledger.keys ??= new KeyTallies());
    const tally = keys.open(only.key);
    const fields = fieldsFor(tally, fake);
    const { calls, failure = ledger.failure, progress = ledger.progress, valueId } = fields;
    undos.push(
      () => keys.file(tally),
      override<Ledger>(ledger, {
        calls: ledger.calls - tally.calls + calls,
        failure,
        progress,
        valueId: ledger.valueId || valueId,
        ...value,
      }),
      override<KeyTally>(tally, { ...fields, unended: tally.unended + 1 }),
    );
    keys.file(tally);
  }
}

function statusOf(state: FakedState): RunStatus {
  return state.status ?? ('error' in state ? 'error' : 'value' in state ? 'success' : state.progress ? 'pending' : 'idle');
}

type Faked<M> = FakedState<ResultOf<M>>;

/**
 * Shows any state of a member at once, for a test or a story, with no body run and no hook fired. It lasts until the member's
 * next real call, or until you call the returned function.
 *
 * Watch out: `callsOf`, resources, lists and polls show no faked state. For those, use `stubBody`, or stub the request.
 *
 * @example
 * const restore = fakeState(vm, 'save', { error: new Error('Offline') });
 */
export function fakeState<M extends WrappedFunction | { execute: WrappedFunction }>(
  member: M,
  state: Faked<M>,
  key?: unknown,
): () => void;
export function fakeState(target: object, name: PrivateName, state: FakedState, key?: unknown): () => void;
export function fakeState<M extends MemberValue>(target: object, member: M, state: Faked<M>, key?: unknown): () => void;
export function fakeState<T extends HasMember<K>, K extends keyof T>(
  target: T,
  name: K,
  state: Faked<T[K]>,
  key?: unknown,
): () => void;
export function fakeState(target: object, ...args: unknown[]): () => void {
  const selection = selectMember('fakeState', target, args);
  const [state, key] = selection.rest as [FakedState, unknown];
  checkOptions('fakeState', state, rules);
  const only = selectKey('fakeState', { ...selection, rest: [key] });
  const fake: Fake = { state: { ...state, status: statusOf(state) }, only };
  // Also the command or wrapped function that the member holds.
  const all = withInner(shownLedgerOf(selection, only)).map((ledger) => entryOf(pretences, ledger, () => new Pretence(ledger)));
  actApart(() => all.forEach((pretence) => pretence.add(fake)));
  return () => actApart(() => all.forEach((pretence) => pretence.remove(fake)));
}
