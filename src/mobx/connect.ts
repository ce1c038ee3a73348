import {
  _endAction,
  _isComputingDerivation,
  _startAction,
  autorun,
  createAtom,
  intercept,
  isObservableObject,
  transaction,
  type IObjectWillChange,
} from 'mobx';
import { useReactivity } from '../reactive/act';
import type { Cell } from '../reactive/cells';

function attachAtom(cell: Cell): NonNullable<Cell['atom']> {
  let isObserved = false;
  const atom = createAtom('underway', () => (isObserved = true), detach);

  function detach(): void {
    if (cell.atom === atom) cell.atom = undefined;
    cell.unwatch(notify);
  }

  function notify(): void {
    atom.reportChanged();
  }

  // MobX says goodbye only to an atom that a running reaction has read. A brief one sees to that.
  void Promise.resolve().then(() => isObserved || autorun(() => atom.reportObserved())());
  cell.watchers.add(notify);
  return atom;
}

/** Looks at what MobX 6's legacy decorators have noted on the prototype for `makeObservable(this)`. */
function willManage(target: object, name: PropertyKey): boolean {
  for (let home: object | null = target; home; home = Reflect.getPrototypeOf(home)) {
    const key = Object.getOwnPropertySymbols(home).find((symbol) => symbol.description === 'mobx-stored-annotations');
    if (!key) continue;
    const annotations = Reflect.get(home, key) as Record<PropertyKey, { annotationType_: string } | undefined>;
    // `@action` would fail on our accessor on the prototype, and a tracked function starts in an action anyway.
    if (annotations[name]?.annotationType_ === 'action') delete annotations[name];
    return name in annotations;
  }
  return false;
}

useReactivity({
  // What `action` does, without the `arguments` and `apply` that cost a tenth of a call.
  action: (fn) => (change, a, b) => {
    const running = _startAction('underway', false, undefined);
    try {
      return fn(change, a, b);
    } finally {
      _endAction(running);
    }
  },
  batch: transaction,
  isTracking: _isComputingDerivation,
  observe: (cell) => (cell.atom ??= attachAtom(cell)).reportObserved(),
  isObservable: isObservableObject,
  willManage,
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
