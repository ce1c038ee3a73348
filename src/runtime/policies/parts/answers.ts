import { aggregate, atOnce, misuse } from '../../support/errors';
import { keyOf, type Key } from '../../support/keys';
import { hasMethod, show } from '../../support/values';

type KeyOfItem = (item: never) => unknown;

/** The result of a batch's `many`, by key. */
export class Answers extends Map<Key, unknown> {
  /** The keys that were answered but not asked for, by their text: `'1'` may have been meant for `1`. */
  readonly strays = new Map<string, Key>();
}

/** Whether keys have changed places. Taking some out, as in sending them chunk by chunk, does no harm. */
function isReordered(given: unknown[], asked: unknown[]): boolean {
  if (given.every((key, index) => key === asked[index])) return false;
  const places = new Map(asked.map((key, index) => [key, index]));
  return given.flatMap((key) => places.get(key) ?? []).some((place, index, all) => place < all[index - 1]);
}

function matchByKey(answers: Answers, items: unknown[], keys: Key[], keyOfItem: KeyOfItem, where: string): void {
  const keyIn = (item: unknown): Key => keyOf(atOnce(where, 'keyOf', keyOfItem(item as never)), where);
  const errors: Error[] = [];
  for (const item of items) {
    if (item instanceof Error) errors.push(item);
    else if (item !== undefined && item !== null) answers.set(keyIn(item), item);
  }
  const unanswered = new Set(keys.filter((key) => !answers.has(key)));
  const unclaimed = new Set<Error>();
  for (const error of errors) {
    try {
      const key = keyIn(error);
      if (key !== undefined && unanswered.delete(key)) answers.set(key, error);
      else unclaimed.add(error);
    } catch {
      unclaimed.add(error);
    }
  }
  if (!unclaimed.size) return;
  // The items may be in any order, so an error's place says nothing of whose it is.
  const [first, ...others] = unclaimed;
  const failure = others.length
    ? aggregate([...unclaimed], `${where}: many returned ${unclaimed.size} errors that carry no key`)
    : first;
  for (const key of unanswered) answers.set(key, failure);
}

/** Matches what `many` returned to the keys that were `wanted`. `given` is the array that it got them in. */
export function matchAnswers(
  result: unknown,
  wanted: Map<Key, unknown>,
  given: unknown[],
  keyOfItem: KeyOfItem | undefined,
  label: string,
): Answers {
  const answers = new Answers();
  const where = `@batch on ${label}`;
  const keys = [...wanted.keys()];

  if (!Array.isArray(result)) {
    if (!hasMethod(result, 'get') || !hasMethod(result, 'entries'))
      misuse(where, `many must return a Map or an array, not ${show(result)}`);
    for (const [key, item] of result as Map<unknown, unknown>) answers.set(keyOf(key, label), item);
  } else if (keyOfItem) matchByKey(answers, result, keys, keyOfItem, where);
  else {
    const cure = 'return one for each key, in order, or a Map, or give keyOf';
    if (result.length !== keys.length) misuse(where, `many returned ${result.length} items for ${keys.length} keys; ${cure}`);
    if (isReordered(given, [...wanted.values()]))
      misuse(where, `many changed the order of its keys, so its items cannot be matched; ${cure}`);
    keys.forEach((key, index) => answers.set(key, result[index]));
    return answers;
  }
  for (const key of answers.keys()) if (!wanted.has(key)) answers.strays.set(String(key), key);
  return answers;
}
