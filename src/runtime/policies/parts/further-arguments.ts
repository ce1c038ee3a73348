import { kindOf, lenientKeyOf, type Key } from '../../support/keys';
import { isSignal, signalIn } from '../../support/signals';

/** The arguments of a batched call that follow its key. The index and array that `ids.map(load)` passes are not among them. */
export function furtherOf(args: unknown[]): unknown[] {
  const [key, index, array] = args;
  const isFromMap = args.length === 3 && typeof index === 'number' && Array.isArray(array) && Object.is(array[index], key);
  return isFromMap ? [] : args.slice(1);
}

/** Puts `signal` in the place of each caller's own, which must neither split a batch nor abort it for the others. */
export function withSignalOf(further: unknown[], signal: () => AbortSignal | undefined): unknown[] {
  return further.map((argument) => {
    if (isSignal(argument)) return signal();
    return signalIn(argument) && kindOf(argument as object) === 'Object'
      ? { ...(argument as object), signal: signal() }
      : argument;
  });
}

/** Equal for the calls that may share a batch. */
export function furtherKeyOf(args: unknown[]): Key {
  if (args.length < 2) return undefined;
  const further = withSignalOf(furtherOf(args), () => undefined);
  while (further.length && further[further.length - 1] === undefined) further.pop();
  return further.length ? lenientKeyOf(further) : undefined;
}
