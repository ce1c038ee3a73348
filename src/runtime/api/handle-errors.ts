import { seams } from '../engine/seams';
import { addHandler, type ErrorHandler } from '../error-handlers/handlers';
import { defaultHandlers } from '../error-handlers/telling';
import { select } from '../selection/select';
import { aFunction, check } from '../support/options';

/**
 * Gives a default `onError` to a target and all that it owns, or with no target, to everything. Returns the function that removes it.
 * A failed call still rejects, but if nobody awaits it, that is no unhandled rejection.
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
