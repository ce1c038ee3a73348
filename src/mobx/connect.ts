import { _isComputingDerivation, action, createAtom, intercept, isObservableObject, type IObjectWillChange } from 'mobx';
import { useReactivity } from '../tracking/act';
import type { Cell } from '../tracking/cells';

function attachAtom(cell: Cell): NonNullable<Cell['atom']> {
  let isObserved = false;
  const atom = createAtom('underway', () => (isObserved = true), detach);

  function detach(): void {
    if (cell.atom === atom) cell.atom = undefined;
    cell.unwatch(notify);
  }

  function notify(): void {
    atom.reportChanged();
    // A computed value that no reaction observes never says goodbye. It is stale now, and will read again if it must.
    if (!isObserved) detach();
  }

  cell.watchers.add(notify);
  return atom;
}

useReactivity({
  action: (fn) => action('underway', fn),
  isTracking: _isComputingDerivation,
  observe: (cell) => (cell.atom ??= attachAtom(cell)).reportObserved(),
  intercept(target, name, replace) {
    if (!isObservableObject(target)) return;
    intercept(target, (change: IObjectWillChange) => {
      if (change.name === name && change.type !== 'remove') change.newValue = replace(change.newValue);
      return change;
    });
  },
  // MobX's `flow` annotation leaves a function with this flag as it is.
  markDriven: (fn) => Object.assign(fn, { isMobXFlow: true }),
});

// Without an export, the build takes this file for CommonJS and wraps all that it imports.
export {};
