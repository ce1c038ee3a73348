import { useContext, useImperativeHandle, useInsertionEffect, useMemo, useState } from 'react';
import { actApart } from '../../runtime/reactive/act';
import { targetStateOf } from '../../runtime/state/target';
import { atOnce, misuse } from '../../runtime/support/errors';
import { aFunction, check } from '../../runtime/support/options';
import { entryOf, isObject, noop, show } from '../../runtime/support/values';
import { setShown, withCommandsNoted } from './borrowed-commands';
import { OwnerContext, type Owner } from './owner-context';
import { watchForRemountLoop } from './remount-loop';
import { restPolls, wakePolls, withPollsResting } from './resting-polls';
import { releaseUpdates, withUpdatesHeld } from './updates';
import { cancelWhole } from './use-cancel-on-unmount';
import { usePresence, type Presence } from './use-presence';

interface Opened<T> extends Presence {
  readonly vm: T;
  /** React has kept the render, and has yet to run any layout effect. Returns the function to call as it removes the component. */
  commit(): () => void;
  /** Gives the view-model to its owner, unless that has been done. */
  mount(): void;
}

/** Keeps a component's view-model between renders. */
interface Box<T> {
  opened?: Opened<T>;
  edition?: object;
}

function open<T>(make: () => T, owner: Owner | undefined): Opened<T & object> {
  check('useViewModel', 'the argument', make, aFunction);
  const [vm, made] = withUpdatesHeld(() => actApart(() => withPollsResting(() => withCommandsNoted(make))));
  if (!isObject(vm)) return misuse('useViewModel', `the function must return a view-model, not ${show(vm)}`);
  atOnce('useViewModel', 'the function', vm);
  let unmount: (() => void) | undefined;
  let isShown = false;
  const token = {};
  setShown(vm, token, false);
  // Not at once, since a later clean-up of the same unmount may still save through a borrowed command.
  const returnCommandsSoon = (): void => void Promise.resolve().then(() => isShown || setShown(vm, token, false));
  return {
    vm,
    commit() {
      // A child's layout effect may call a borrowed command. No mount follows if the component is rendered hidden.
      setShown(vm, token, true);
      returnCommandsSoon();
      return watchForRemountLoop(vm);
    },
    mount() {
      setShown(vm, token, (isShown = true));
      unmount ??= owner?.take(vm);
    },
    show() {
      setShown(vm, token, (isShown = true));
      releaseUpdates();
      actApart(() => [...made, vm].forEach(wakePolls));
    },
    leave(isGone) {
      isShown = false;
      returnCommandsSoon();
      // Nothing else could end a poll that the constructor made and gave to nobody.
      const roots = [vm, ...made.filter((poll) => !targetStateOf(poll).family?.parent)];
      actApart(() => {
        roots.forEach(cancelWhole);
        for (const root of roots) restPolls(root, isGone);
      });
      if (!isGone) return;
      unmount?.();
      unmount = undefined;
    },
  };
}

/** After an edit. Only making another view-model shows whether its class has changed; of a plain object, nothing does. */
function keepOrReplace<T extends object>(old: Opened<T>, next: Opened<T>): Opened<T> {
  if (next.vm === old.vm) return old;
  const prototype: unknown = Object.getPrototypeOf(next.vm);
  if (!prototype || prototype === Object.prototype || prototype !== Object.getPrototypeOf(old.vm)) return next;
  withUpdatesHeld(() => next.leave(true));
  return old;
}

/** A box for each owner, since React may discard the render in which a new owner comes, and go on with the old one. */
function useBox<T>(owner: object | undefined): Box<T> {
  // StrictMode would call an initializer twice, but React 19 keeps this map between its two renders.
  const [boxes] = useState(() => new Map<object | undefined, Box<T>>());
  useInsertionEffect(() => boxes.forEach((_box, other) => other === owner || boxes.delete(other)), [owner]);
  return entryOf(boxes, owner, () => ({}));
}

/**
 * Gives a component its own view-model. Its polls start at the mount. Unmounting or hiding cancels its calls and stops its polls,
 * and `@mustFinish` calls finish. The nearest `ViewModelOwner` owns it.
 *
 * Watch out: new props do not make a new view-model. Give the component a `key`, or pass the props on in an effect.
 *
 * @example
 * function Search() {
 *   const vm = useViewModel(() => new LibraryVm());
 *   return <input onChange={(event) => vm.search(event.target.value)} />;
 * }
 */
export function useViewModel<T extends object>(make: () => T): T {
  const owner = useContext(OwnerContext);
  const box = useBox<T>(owner?.target);
  // Fast Refresh keeps the box, and makes this anew.
  const edition = useMemo(() => ({}), []);
  if (box.edition !== edition) {
    const next = open(make, owner);
    Object.assign(box, { opened: box.opened ? keepOrReplace(box.opened, next) : next, edition });
  }
  const opened = box.opened!;
  useInsertionEffect(() => opened.commit(), [opened]);
  // A layout effect, so that the view-model has its owner before a child's effect calls it. `useLayoutEffect` itself would
  // make React 18 warn on a server.
  useImperativeHandle(noop, () => opened.mount(), [opened]);
  usePresence(opened, opened);
  return opened.vm;
}
