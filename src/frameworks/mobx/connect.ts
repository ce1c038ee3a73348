import {
  _endAction,
  _getGlobalState,
  _isComputingDerivation,
  _startAction,
  createAtom,
  intercept,
  isObservable,
  isObservableObject,
  transaction,
  type IAtom,
  type IObjectWillChange,
} from 'mobx';
import { useFramework } from '../../runtime/reactive/act';
import type { Cell, Link, Reader } from '../../runtime/reactive/cells';
import { standFor } from '../../runtime/state/target';
import { misuse } from '../../runtime/support/errors';
import type { AnyFunction } from '../../runtime/support/values';
import { excuseAccessors } from './field-warnings';
import { ObservedAtom } from './observed-atom';

const reader: Reader = { isTracking: _isComputingDerivation, link: (cell) => new AtomLink(cell) };

/** Lets MobX observe one of the toolkit's cells, such as a member's `isBusy`, through an atom. */
class AtomLink implements Link {
  readonly reader = reader;
  next: Link | undefined = undefined;
  private readonly atom: IAtom | ObservedAtom;

  constructor(cell: Cell) {
    // An `ObservedAtom`, which reports when its last observer leaves, takes twice the memory of a plain atom. So only a cell that
    // has something to free at that point gets one.
    this.atom = cell.source.onUnwatched
      ? new ObservedAtom('underway', (isObserved) => isObserved || cell.unlink(this))
      : createAtom('underway');
  }

  observe(): void {
    this.atom.reportObserved();
  }

  notify(): void {
    this.atom.reportChanged();
  }
}

/**
 * Whether a MobX decorator such as `@observable` is going to take over this field. MobX's legacy decorators record their
 * annotations under a symbol on the prototype, and apply them to each instance later. An `@action` does not count: this function
 * removes that annotation.
 */
function willManage(target: object, name: PropertyKey): boolean {
  for (let home: object | null = target; home; home = Reflect.getPrototypeOf(home)) {
    const key = Object.getOwnPropertySymbols(home).find((symbol) => /mobx.(stored|decorators|pending)/.test(String(symbol)));
    if (!key) continue;
    const annotations = Reflect.get(home, key) as Record<PropertyKey, object | undefined>;
    // Remove an `@action` annotation: MobX would throw on finding our accessor on the prototype, and a tracked function starts in
    // an action anyway. The annotation is recognised by the value 'action', because MobX's production build renames the property
    // that holds it.
    if (Object.values(annotations[name] ?? {}).includes('action')) delete annotations[name];
    return name in annotations;
  }
  return false;
}

/**
 * Throws if a field has both one of our decorators and one of MobX 5's. MobX 5 would replace our accessor with its own, and our
 * policies would silently stop applying. An `@observable` written beneath our decorator has already run, so `willManage` finds it.
 * One written above runs later, and reads `initializer` from the descriptor that we return, so that getter throws.
 */
function protectField(home: object, name: PropertyKey, label: string): object | undefined {
  const refuse = (): never => misuse(label, "remove MobX 5's decorator");
  // Later versions of MobX need no protection. Only in MobX 5 does an atom have a property named `observers`.
  if (!('observers' in createAtom('underway'))) return undefined;
  return willManage(home, name) ? refuse() : Object.defineProperty({}, 'initializer', { get: refuse });
}

/**
 * The `bind` method of our wrapped functions. MobX's `autoBind` replaces each function on an instance with a bound copy, which
 * `isBusy` and `cancel` would not recognise. So when the only argument is an observable object, as it is from MobX, the copy is
 * registered as another name for the original.
 */
function bindTarget(this: AnyFunction, ...args: [self: unknown, ...unknown[]]): AnyFunction {
  const bound = Function.prototype.bind.apply(this, args) as AnyFunction;
  return args.length === 1 && isObservableObject(args[0])
    ? standFor(this, Object.setPrototypeOf(bound, this) as AnyFunction)
    : bound;
}

useFramework(reader, {
  // Does what MobX's `action` does, but without its use of `arguments` and `apply`, which would cost a tenth of the time of a
  // tracked call.
  action: (fn) => (change, a, b, name) => {
    const running = _startAction(name ?? 'underway', false, undefined);
    try {
      return fn(change, a, b, name);
    } finally {
      _endAction(running);
    }
  },
  batch: transaction,
  isObservable: isObservableObject,
  willManage,
  protectField,
  noteAccessor() {
    if (_getGlobalState().computedRequiresReaction && process.env.NODE_ENV !== 'production') excuseAccessors();
  },
  interceptAssignments(target, name, replace) {
    if (!isObservableObject(target)) return;
    intercept(target, (change: IObjectWillChange) => {
      if (change.name === name && change.type !== 'remove') change.newValue = replace(change.newValue);
      return change;
    });
  },
  beforeChange: (value, callback) =>
    isObservable(value) ? intercept(value, (change: IObjectWillChange) => (callback(change.name), change)) : undefined,
  // MobX would wrap a generator method in `flow`, but the toolkit runs the generator itself. This flag makes MobX skip the
  // method.
  markDriven: (fn) => Object.assign(fn, { isMobXFlow: true }),
  markTarget(fn) {
    Object.assign(fn, { isMobxAction: true, bind: bindTarget });
  },
});

// Without an export, the bundler would take this file for CommonJS, and wrap every module that it imports in a loader function.
export {};
