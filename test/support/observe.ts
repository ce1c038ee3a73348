import { autorun } from 'mobx';

/** Every value that a MobX observer of `read` gets, repeats included. */
export function seen(read) {
  const values = [];
  autorun(() => values.push(read()));
  return values;
}
