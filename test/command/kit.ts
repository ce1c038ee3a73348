import { trackFields } from 'underway';

/** A new instance with its fields tracked, in every dialect. */
export function make(Class, ...args) {
  const vm = new Class(...args);
  trackFields(vm);
  return vm;
}
