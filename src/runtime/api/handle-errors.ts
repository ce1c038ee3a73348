import type { Call } from '../engine/call';
import type { Failure } from '../engine/failures';
import { targetForHooks } from '../engine/hooks';
import { isActive } from '../engine/nesting';
import type { Run } from '../engine/run';
import { seams, type DefaultHandlers } from '../engine/seams';
import { publish } from '../reactive/cells';
import { loadOf } from '../reads/loads';
import { readOf } from '../reads/read';
import { select } from '../selection/select';
import type { TargetState } from '../state/target';
import { safely } from '../support/errors';
import { aFunction, check } from '../support/options';
import { entryOf } from '../support/values';

/** Gets a failure, with the target and the name of the member that has failed, as `onError` does. */
export type ErrorHandler = (error: unknown, target: object, name: string) => void;

/** Oldest first. Each handler is in a box, so that one which is added twice is removed twice. */
type Handlers = { readonly handler: ErrorHandler }[];

const globalHandlers: Handlers = [];
const handlers = new WeakMap<TargetState, Handlers>();

/** For a failure that was left to a waiting body: the failed call's handler, in case that body's target has none. */
const fallbacks = new WeakMap<Failure, ErrorHandler>();

/** The newest handler of the call's target, or else of its nearest owner. A page that has closed keeps the owner that it had. */
function handlerFor(call: Call): ErrorHandler | undefined {
  // A command is nearer than the view-model whose field holds it.
  const targets = new Set(call.registration.all.map(({ ledger }) => ledger.owner).reverse());
  for (const target of targets) {
    const handler = handlers.get(target)?.at(-1)?.handler;
    if (handler) return handler;
    const owner = target.family?.parent ?? target.family?.formerParent;
    if (owner) targets.add(owner);
  }
  return globalHandlers.at(-1)?.handler;
}

/** Whether a body is known to wait for the call, and so gets its rejection. `callers` are the runs that the call is nested in. */
function goesToBody(call: Call, callers: Run[]): boolean {
  if (call.route.swallowsErrors) return false;
  // Of a model's promises only that of `ensure` rejects, so a body that awaits `reload()` or `refresh()` learns of no failure.
  const waiting = readOf(call)?.waits.ensuringRuns ?? callers;
  // A read that fails for a cancelled body is of no interest any more, but a write is.
  return waiting.some((run) => isActive(run) || (run.isAborted && !call.route.isWrite && !readOf(call)));
}

const defaultHandlers: DefaultHandlers = {
  covers: (call) => !!handlerFor(call),

  tell(call, failure, callers = []) {
    const handler = handlerFor(call) ?? fallbacks.get(failure);
    if (failure.isHandled || !handler) return !!failure.isHandled;
    if (failure.heardBy.size) return true;
    if (goesToBody(call, callers)) {
      fallbacks.set(failure, handler);
      return false;
    }
    if (loadOf(call)?.repeatsFailure) return true;

    const { ledger } = call.registration;
    failure.isHandled = true;
    failure.heardBy.add(handler);
    publish();
    safely(handler, failure.error, targetForHooks(call, ledger), ledger.member.name as string);
    return true;
  },
};

/**
 * Gives a default `onError` to a target and all that it owns, or with no target, to everything. Returns the function that removes it.
 * A failed call still rejects, but if nobody awaits it, that is no unhandled rejection.
 */
export function handleErrors(handler: ErrorHandler): () => void;
export function handleErrors(target: object, handler: ErrorHandler): () => void;
export function handleErrors(...args: [ErrorHandler] | [object, ErrorHandler]): () => void {
  const handler = args.length > 1 ? args[1]! : (args[0] as ErrorHandler);
  check('handleErrors', 'the handler', handler, aFunction);
  const list = args.length > 1 ? entryOf(handlers, select('handleErrors', args[0], []).state, () => []) : globalHandlers;
  const own = { handler };
  list.push(own);
  seams.defaultHandlers = defaultHandlers;
  return () => void (list.includes(own) && list.splice(list.indexOf(own), 1));
}
