import { watch } from '../reactive/watch';
import { aFunction, check } from '../support/options';

/**
 * Calls `onChange(read())` whenever toolkit state that `read` used has changed. It connects a framework such as Vue, Svelte or
 * Lit. Returns the function that stops it.
 *
 * Watch out: it does not see the framework's own state, cached computed values, or a `resource`.
 *
 * @example
 * const stop = watchState(() => isBusy(vm), (busy) => document.body.classList.toggle('busy', busy));
 */
export function watchState<T>(read: () => T, onChange: (value: T) => void): () => void {
  check('watchState', 'read', read, aFunction);
  check('watchState', 'onChange', onChange, aFunction);
  return watch(read, onChange);
}
