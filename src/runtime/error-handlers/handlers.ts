import type { Call } from '../engine/call';
import { lastOwnerOf } from '../state/family';
import type { TargetState } from '../state/target';
import { entryOf } from '../support/values';

/** Gets a failure, with the target and the name of the member that has failed, as `onError` does. */
export type ErrorHandler = (error: unknown, target: object, name: string) => void;

/** Oldest first. Each handler is in a box, so that one which is added twice is removed twice. */
type Handlers = { readonly handler: ErrorHandler }[];

const globalHandlers: Handlers = [];
const handlers = new WeakMap<TargetState, Handlers>();

/** The newest handler of the call's target, or else of its nearest owner. A page that has closed keeps the owner that it had. */
export function handlerFor(call: Call): ErrorHandler | undefined {
  // A command is nearer than the view-model whose field holds it.
  const targets = new Set(call.registration.all.map(({ ledger }) => ledger.owner).reverse());
  for (const target of targets) {
    const handler = handlers.get(target)?.at(-1)?.handler;
    if (handler) return handler;
    const owner = lastOwnerOf(target);
    if (owner) targets.add(owner);
  }
  return globalHandlers.at(-1)?.handler;
}

/** With no target, the handler is for everything. Returns the function that removes it. */
export function addHandler(target: TargetState | undefined, handler: ErrorHandler): () => void {
  const list = target ? entryOf(handlers, target, () => []) : globalHandlers;
  const own = { handler };
  list.push(own);
  return () => void (list.includes(own) && list.splice(list.indexOf(own), 1));
}
