import type { Job } from '../../engine/job';
import type { Layer } from '../../state/member';
import { lenientKeyOf, type Key } from '../../support/keys';
import { entryOf } from '../../support/values';

/** For each lane: the arguments of the first call whose `key` was undefined. */
const firstArguments = new WeakMap<object, Key>();
const warned = new WeakSet<Layer>();

/** A typo such as `key: (book) => book.ID` gives every row the same key, and so one row's result to all. This warns of that, once. */
export function checkUndefinedKey(lane: object, { request: { call, route, args }, depth }: Job): void {
  const { layer } = route.policyAt(depth);
  const declared = layer.key?.length;
  // A key function with no parameters ignores the arguments on purpose, and one that is given no argument has no typo to blame.
  if (!declared || args.length < declared || args.includes(undefined) || warned.has(layer)) return;
  const key = lenientKeyOf(args);
  if (
    Object.is(
      key,
      entryOf(firstArguments, lane, () => key),
    )
  )
    return;
  warned.add(layer);
  console.warn(
    `underway: the key of ${call.label} is undefined for different arguments, so those calls get each other's results. Check the \`key\` option`,
  );
}
