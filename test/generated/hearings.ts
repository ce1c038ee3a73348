// Who has heard of each failure, and the part of law 1 that says who should have.
import { handleErrors, isCancelled } from 'underway';
import { Unauthorized, WriteError } from './server';

const GLOBAL = { name: 'the global handler' };

export class Hearings {
  /** For each error, its listeners in order: 'onError', 'click', 'caught', 'replaced', 'reported', 'unhandled', or the target of a handler. */
  private listeners = new Map();
  private targets = new Set();
  private removeGlobal;

  constructor(private world) {
    if (!world.plan.handlers.global) return;
    this.targets.add(GLOBAL);
    this.removeGlobal = handleErrors((error) => this.note(error, GLOBAL));
  }

  get errors() {
    return [...this.listeners.keys()];
  }

  addHandler(target) {
    this.targets.add(target);
    handleErrors(target, (error) => this.note(error, target));
  }

  close() {
    this.removeGlobal?.();
  }

  note(error, listener) {
    const { plan, logout, fault } = this.world;
    if (isCancelled(error)) fault(1, `a cancellation was heard: ${listener.name ?? listener}`);
    this.listeners.set(error, [...this.of(error), listener]);
    const place = listener === 'onError' ? 'hook' : this.targets.has(listener) && 'handler';
    if (error instanceof Unauthorized && place === plan.logout.startsIn) logout.onRefusal(error);
  }

  noteCaught = (error) => this.note(error, 'caught');

  /** A body catches the error, unless that is a cancellation. Returns whether it has. */
  catchFailure(error) {
    if (!isCancelled(error)) this.noteCaught(error);
    return !isCancelled(error);
  }

  of(error) {
    return this.listeners.get(error) ?? [];
  }

  /** The target whose handler is the nearest, if any has one. */
  nearest(target) {
    if (!target) return this.targets.has(GLOBAL) ? GLOBAL : undefined;
    return this.targets.has(target) ? target : this.nearest(target.owner);
  }

  handlersOf(error) {
    return this.of(error).filter((listener) => this.targets.has(listener));
  }
}

/** The listeners that may be the one to hear of a failure which is this call's alone. Nobody need hear if the first is `undefined`. */
function rightListeners(hearings, { writer, caller, outcome: { error } }) {
  const own = hearings.nearest(writer);
  if (writer.hasOnError) return ['onError'];
  if (!caller || writer.swallowsErrors) return own ? [own] : [];
  const ofCaller = caller.writer.hasOnError ? 'onError' : (hearings.nearest(caller.writer) ?? own);
  if (caller.outcome?.error === error) return ofCaller ? [ofCaller] : [];
  // A body that is cancelled may have caught the error, or be holding it in a `finally`. The toolkit cannot tell which.
  if (hearings.of(error).includes('caught')) return caller.outcome?.status === 'cancelled' ? [undefined, own] : [];
  if (hearings.of(error).includes('replaced')) return [undefined, own, ofCaller];
  // The caller was cancelled, before the failure or while it passed the failure up.
  return [own, ofCaller];
}

function checkOwnFailure({ hearings, fault }, call) {
  const heardBy = hearings.of(call.outcome.error).filter((listener) => listener === 'onError' || typeof listener === 'object');
  const right = rightListeners(hearings, call);
  if (heardBy.length > 1) fault(1, "a write's failure was heard twice");
  else if (heardBy.length && !right.includes(heardBy[0])) fault(1, "a write's failure was heard by the wrong handler");
  else if (!heardBy.length && right[0]) fault(1, "the nearest handler has not heard of a write's failure");
}

export function checkHearings(world) {
  const { hearings, fault, calls, flows, sessions } = world;
  const failed = [...calls, ...flows].filter(({ outcome }) => outcome?.status === 'error');
  const failedWith = (error, among = failed) => among.filter(({ outcome }) => outcome?.error === error);
  const isCovered = ({ writer }) => !!hearings.nearest(writer);

  for (const call of failed) {
    const { writer, outcome, isWaitKnown } = call;
    const listeners = hearings.of(outcome.error);
    if (writer.hasOnError && !listeners.includes('onError')) fault(1, 'onError has not heard of a failure');
    const mustBeHeard = isCovered(call) || (writer.mustFinish && !writer.swallowsErrors);
    if (mustBeHeard && !listeners.length) fault(1, `nobody has heard of a failure: ${outcome.error.message.slice(0, 60)}`);
    const isOwn = outcome.error instanceof WriteError && calls.includes(call) && failedWith(outcome.error, calls).length === 1;
    if (isOwn && (isWaitKnown || !call.caller)) checkOwnFailure(world, call);
  }

  for (const error of hearings.errors) {
    if (hearings.handlersOf(error).length > 1) fault(1, 'the handlers have heard of one failure twice');
    if (!hearings.of(error).some((listener) => listener === 'unhandled' || listener === 'reported')) continue;
    // The token and its refresh must finish too, and have the root's handler.
    const isOfRoot = /token|refresh|logOut/.test(error.message) || error instanceof Unauthorized;
    const mayBeUncovered =
      /must finish, but was called after/.test(error.message) || (isOfRoot && !hearings.nearest(sessions[0].root));
    if (!mayBeUncovered && failedWith(error).every(isCovered)) fault(1, `${hearings.of(error).at(-1)}: ${error}`);
  }
}
