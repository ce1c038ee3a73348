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

class AtomLink implements Link {
  readonly reader = reader;
  next: Link | undefined = undefined;
  private readonly atom: IAtom | ObservedAtom;

  constructor(cell: Cell) {
    // Being told of the last observer's leaving doubles the size of an atom, so it is asked for only where it frees something.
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

/** Looks at what MobX's legacy decorators have noted on the prototype, to be applied to each instance. */
function willManage(target: object, name: PropertyKey): boolean {
  for (let home: object | null = target; home; home = Reflect.getPrototypeOf(home)) {
    const key = Object.getOwnPropertySymbols(home).find((symbol) => /mobx.(stored|decorators|pending)/.test(String(symbol)));
    if (!key) continue;
    const annotations = Reflect.get(home, key) as Record<PropertyKey, object | undefined>;
    // `@action` would fail on our accessor on the prototype, and a tracked function starts in an action anyway.
    // It is known by its value, because the production build renames the property.
    if (Object.values(annotations[name] ?? {}).includes('action')) delete annotations[name];
    return name in annotations;
  }
  return false;
}

/**
 * MobX 5's decorators hide our accessor with their own, which would leave the field unguarded and tell nobody. `@observable`
 * beneath ours has left its note. One above ours reads the `initializer` of this descriptor, which otherwise changes nothing.
 */
function protectField(home: object, name: PropertyKey, label: string): object | undefined {
  const refuse = (): never => misuse(label, "remove MobX 5's decorator");
  // Only MobX 5's atoms have this property.
  if (!('observers' in createAtom('underway'))) return undefined;
  return willManage(home, name) ? refuse() : Object.defineProperty({}, 'initializer', { get: refuse });
}

/** `autoBind` would replace a target with a function that is none. MobX passes the instance that it has just made observable. */
function bindTarget(this: AnyFunction, ...args: [self: unknown, ...unknown[]]): AnyFunction {
  const bound = Function.prototype.bind.apply(this, args) as AnyFunction;
  return args.length === 1 && isObservableObject(args[0])
    ? standFor(this, Object.setPrototypeOf(bound, this) as AnyFunction)
    : bound;
}

useFramework(reader, {
  // What `action` does, without the `arguments` and `apply` that cost a tenth of a call.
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
  // MobX's `flow` annotation leaves a function with this flag as it is.
  markDriven: (fn) => Object.assign(fn, { isMobXFlow: true }),
  markTarget(fn) {
    Object.assign(fn, { isMobxAction: true, bind: bindTarget });
  },
});

// Without an export, the build takes this file for CommonJS and wraps all that it imports.
export {};
