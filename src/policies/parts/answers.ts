import { misuse } from '../../support/errors';
import { keyOf, type Key } from '../../support/keys';
import { hasMethod, show } from '../../support/values';

/** The result of a batch's `many`, by key. */
export class Answers extends Map<Key, unknown> {}

/** Matches what `many` returned to the keys that it was asked for. */
export function matchAnswers(
  result: unknown,
  keys: Key[],
  keyOfItem: ((item: never) => unknown) | undefined,
  label: string,
): Answers {
  const answers = new Answers();
  const where = `@batch on ${label}`;

  if (!Array.isArray(result)) {
    if (!hasMethod(result, 'get') || !hasMethod(result, 'entries'))
      misuse(where, `many must return a Map or an array, not ${show(result)}`);
    for (const [key, item] of result as Map<unknown, unknown>) answers.set(keyOf(key, label), item);
    return answers;
  }

  if (!keyOfItem) {
    if (result.length !== keys.length) {
      misuse(
        where,
        `many returned ${result.length} items for ${keys.length} keys; return one for each key, in order, or a Map, or give keyOf`,
      );
    }
    keys.forEach((key, index) => answers.set(key, result[index]));
    return answers;
  }

  const errors: [index: number, error: Error][] = [];
  result.forEach((item: unknown, index) => {
    if (item instanceof Error) errors.push([index, item]);
    else if (item !== undefined && item !== null) answers.set(keyOf(keyOfItem(item as never), label), item);
  });
  const unanswered = new Set(keys.filter((key) => !answers.has(key)));
  for (const [index, error] of errors) {
    // An error goes to the key that it carries, or else to the key at its place, or else to the first that has no item.
    const [first] = unanswered;
    const key = [carriedKey(error), keys[index], first].find((candidate) => unanswered.has(candidate));
    if (unanswered.delete(key)) answers.set(key, error);
  }
  return answers;

  function carriedKey(error: Error): Key {
    try {
      return keyOf(keyOfItem?.(error as never), label);
    } catch {
      return undefined;
    }
  }
}
