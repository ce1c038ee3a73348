import { seams } from '../engine/seams';
import { addHandler, type ErrorHandler } from '../error-handlers/handlers';
import { defaultHandlers } from '../error-handlers/telling';
import { select } from '../selection/select';
import { aFunction, check } from '../support/options';

/**
 * Sets the handler that hears each failure once: of a target and all that it owns, or with no target, of the whole app. It hears
 * no cancellation. A click may then ignore its call's promise. Returns the function that removes the handler.
 *
 * Watch out: a failed call still rejects, so code that awaits it stops there. Do not catch an error in a body only to show it:
 * the call would count as a success.
 *
 * @example
 * handleErrors((error) => toast(error));
 */
export function handleErrors(handler: ErrorHandler): () => void;
export function handleErrors(target: object, handler: ErrorHandler): () => void;
export function handleErrors(...args: [ErrorHandler] | [object, ErrorHandler]): () => void {
  const handler = args.length > 1 ? args[1]! : (args[0] as ErrorHandler);
  check('handleErrors', 'the handler', handler, aFunction);
  const target = args.length > 1 ? select('handleErrors', args[0], []).state : undefined;
  seams.defaultHandlers = defaultHandlers;
  return addHandler(target, handler);
}
