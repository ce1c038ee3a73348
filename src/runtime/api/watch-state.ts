import { watch } from '../reactive/watch';
import { aFunction, check } from '../support/options';

/** Calls `onChange(read())` after each action that changed toolkit state which `read` looked at. Returns the function that stops it. */
export function watchState<T>(read: () => T, onChange: (value: T) => void): () => void {
  check('watchState', 'read', read, aFunction);
  check('watchState', 'onChange', onChange, aFunction);
  return watch(read, onChange);
}
