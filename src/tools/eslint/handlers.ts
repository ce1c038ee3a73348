import type { Body } from './bodies';
import { callerOf, isLink } from './promises';
import { contains, functionAround, lastName, receiverOf, triesAround, type Call, type Node } from './syntax';

/** A `catch` or `finally`, as a statement's part or as a link's function. */
export interface Handler {
  readonly kind: 'catch' | 'finally';
  readonly node: Node;
  /** The `try` statement, or the promise before the link. */
  readonly covers: Node;
}

/** The handlers of the body that have this node in them, innermost first. */
export function handlersAround(body: Body, node: Node): Handler[] {
  const handlers = triesAround(node).flatMap((covers): Handler[] => {
    if (contains(covers.handler, node)) return [{ kind: 'catch', node: covers.handler!, covers }];
    return contains(covers.finalizer, node) ? [{ kind: 'finally', node: covers.finalizer!, covers }] : [];
  });
  const fn = functionAround(node)!;
  if (fn === body.fn) return handlers;
  const link = callerOf(body.source, fn)!;
  return [...handlers, ...(isLink(link) ? handlerOfLink(link, fn) : []), ...handlersAround(body, fn)];
}

/** What a function that is given to a link handles, unless that is success. */
export function handlerOfLink(link: Call, node: Node): Handler[] {
  const name = lastName(link.callee);
  if (name === 'then' && !contains(link.arguments[1], node)) return [];
  return [{ kind: name === 'finally' ? name : 'catch', node, covers: receiverOf(link)! }];
}
