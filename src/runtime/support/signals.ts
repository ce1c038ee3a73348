import type { Rule } from './options';
import { hasMethod, isRecord } from './values';

/** By shape, since polyfills and other realms have classes of their own. */
export function isSignal(value: unknown): value is AbortSignal {
  return hasMethod(value, 'addEventListener') && 'aborted' in value;
}

/** The signal that an argument is, or has as its `signal`. */
export function signalIn(argument: unknown): AbortSignal | undefined {
  if (isSignal(argument)) return argument;
  return isRecord(argument) && isSignal(argument.signal) ? argument.signal : undefined;
}

/** Aborts, and sees to it that the signal has the reason: React Native's does not keep one. */
export function abortWith(controller: AbortController, reason: unknown): void {
  if (!('reason' in controller.signal)) Object.assign(controller.signal, { reason });
  controller.abort(reason);
}

export const aSignal: Rule = [isSignal, 'an AbortSignal'];
