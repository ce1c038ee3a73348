import type { Call } from '../engine/call';
import { publish } from '../reactive/cells';
import { select } from '../selection/select';
import { setEmit, type EventType } from '../state/emit';
import type { Ledger } from '../state/ledger';
import type { MemberName } from '../state/member';
import type { TargetState } from '../state/target';
import { safely } from '../support/errors';
import { aFunction, check } from '../support/options';

/** One step in the life of a call, as `subscribe` reports it. */
export interface RunEvent {
  /**
   * A call begins with `'call'`, and ends with `'success'`, `'error'` or `'cancel'`. Between come `'start'` for each run,
   * `'join'` for a shared run, `'retry'` and `'progress'`.
   */
  readonly type: EventType;
  /** The same for all events of one call; higher for a later call. */
  readonly id: number;
  /** The instance, the class of a static member, or the wrapped function. */
  readonly target: object;
  /** The name of the member. */
  readonly name: MemberName;
  /** The arguments of the call. */
  readonly args: readonly unknown[];
  /** The result on `'success'`; `{ done, total }` on `'progress'`. */
  readonly value?: unknown;
  /** The failure or cancellation, on `'error'`, `'retry'` and `'cancel'`. */
  readonly error?: unknown;
  /** On an `'error'` from a body that had already been aborted. No caller gets that error. */
  readonly late?: true;
}

export type Listener = (event: RunEvent) => void;

const everyTarget = new Set<Listener>();
/** Events that a listener causes wait their turn, so that every listener hears the same order. */
const backlog: [Set<Listener>, RunEvent][] = [];

function eventOf({ id, args }: Call, { owner, member }: Ledger, type: EventType, payload: unknown, late?: object): RunEvent {
  const event = { type, id, target: owner.target, name: member.name, args };
  if (type === 'success' || type === 'progress') return { ...event, value: payload };
  if (type === 'error' || type === 'retry' || type === 'cancel') return { ...event, error: payload, ...(late && { late: true }) };
  return event;
}

const ABORT_ERRORS = ['AbortError', 'CanceledError', 'FLOW_CANCELLED', 'WHEN_CANCELLED', 'WHEN_ABORTED'];

/** Whether a late failure only repeats the abort, as that of `fetch`, of axios, or of MobX's `flow` or `when` does. */
function echoesAbort(error: unknown, reason: unknown): boolean {
  const { name, message } = Object(error) as Error;
  return error === reason || ABORT_ERRORS.some((echo) => [error, name, message].includes(echo));
}

function deliver(call: Call, type: EventType, payload?: unknown, late?: { reason?: unknown }): void {
  if (call.origin !== 'app' || (late?.reason && echoesAbort(payload, late.reason))) return;
  const isDelivering = backlog.length > 0;
  // An owner hears of a call once, although a decorated field and the command in it may both be beneath it.
  const told = call.registration.inner && new Set<TargetState>();
  for (const registration of call.registration.all) {
    for (
      let state: TargetState | undefined = registration.ledger.owner;
      state && !told?.has(state);
      state = state.family?.parent
    ) {
      told?.add(state);
      if (state.listeners?.size) backlog.push([state.listeners, eventOf(call, registration.ledger, type, payload, late)]);
    }
  }
  if (everyTarget.size) backlog.push([everyTarget, eventOf(call, call.registration.ledger, type, payload, late)]);
  if (isDelivering || !backlog.length) return;
  publish();
  for (const [listeners, event] of backlog) {
    for (const listener of [...listeners]) if (listeners.has(listener)) safely(listener, event);
  }
  backlog.length = 0;
}

/**
 * Listens to the events of every call, for logs and metrics: of one target and all that it owns, or of the whole app. Returns the
 * function that unsubscribes.
 *
 * Watch out: each call that shares a failure or passes it up has its own `'error'` event. To show a failure once, use
 * `handleErrors`.
 *
 * @example
 * const unsubscribe = subscribe(vm, ({ id, name, type }) => console.log(id, name, type));
 */
export function subscribe(listener: Listener): () => void;
export function subscribe(target: object, listener: Listener): () => void;
export function subscribe(...args: [Listener] | [object, Listener]): () => void {
  const listener = args.length > 1 ? args[1] : args[0];
  check('subscribe', 'the listener', listener, aFunction);
  const listeners = args.length > 1 ? (select('subscribe', args[0], []).state.listeners ??= new Set()) : everyTarget;
  // A function of its own, so that two subscriptions of one listener end apart.
  const subscription: Listener = (event) => (listener as Listener)(event);
  listeners.add(subscription);
  setEmit(deliver);
  return () => void listeners.delete(subscription);
}
