import { createElement, useMemo, type ReactElement, type ReactNode } from 'react';
import { dispose } from '../../runtime/api/dispose';
import type { Call } from '../../runtime/engine/call';
import { listen, seams } from '../../runtime/engine/seams';
import { spareWrite } from '../../runtime/must-finish/sparing';
import { actApart } from '../../runtime/reactive/act';
import { callsInTree, select } from '../../runtime/selection/select';
import { Family, isClosing, isWithin } from '../../runtime/state/family';
import type { Ledger } from '../../runtime/state/ledger';
import type { Registration } from '../../runtime/state/registration';
import type { TargetState } from '../../runtime/state/target';
import { targetWide } from '../../runtime/support/causes';
import { misuse } from '../../runtime/support/errors';
import { entryOf } from '../../runtime/support/values';
import { WaitForWrites } from '../../runtime/teardown/finishing';
import { drainCount, wasDrainedSince } from '../../runtime/teardown/stopped-bodies';
import { OwnerContext, type Owner } from './owner-context';

/** Who owns one view-model on behalf of its components. There are several if their functions return a shared store. */
class Ownership {
  /** The owner above each mounted component. */
  private readonly wantedBy: TargetState[] = [];
  /** The parent that was given here. One that the app has given is left alone. */
  private owner: TargetState | undefined;
  /** Once the last component has been unmounted: the owner that it had, and the `drainCount` of that moment. */
  private left: { owner: TargetState; drainCount: number } | undefined;

  constructor(private readonly vm: TargetState) {}

  mount(owner: TargetState): void {
    this.wantedBy.push(owner);
    this.left = undefined;
    actApart(() => this.attach());
  }

  unmount(owner: TargetState): void {
    this.wantedBy.splice(this.wantedBy.indexOf(owner), 1);
    if (this.owner && !this.wantedBy.length) this.left = { owner: this.owner, drainCount };
    if (owner === this.owner) this.letGoAfterWrites();
  }

  /**
   * A write begins. If the page has been unmounted, as when an Undo toast has kept its command, its former owner owns it again
   * for as long as the write lasts. After a logout the write fails instead, since it would go out as the next user.
   */
  noteWrite(call: Call): void {
    const { vm, left } = this;
    const parent = vm.family?.parent;
    if (!left || isClosing(vm) || (parent && parent !== this.owner)) return;
    const { owner } = left;
    if (owner.closedBy || wasDrainedSince(owner, left.drainCount)) return refuseAfterLogout(call);
    if (parent || isWithin(owner, new Set([vm]))) return;
    Family.of(vm).attachTo((this.owner = owner));
    this.letGoAfterWrites();
  }

  /**
   * A page that has been let go is reading, as when its last write has started a reload. Its former owner does not count that
   * call, but cancels it with its own, or the answer could reach the next user's screen.
   */
  noteRead(call: Call): void {
    const { vm, left } = this;
    if (!left || vm.family?.parent || call.phase === 'settled') return;
    const calls = (Family.of(left.owner).formerChildrensCalls ??= new Set());
    if (!calls.has(call)) call.afterSettling(() => calls.delete(call));
    calls.add(call);
  }

  private letGoAfterWrites(): void {
    // `askingRuns` makes the wait pause before it ends, since a later clean-up of the same unmount may still make a write.
    actApart(() => new WaitForWrites(this.vm, { askingRuns: new Set(), onDone: () => this.letGo() }).begin());
  }

  private attach(): void {
    const { vm } = this;
    const [owner] = this.wantedBy;
    // The function may also have returned the owner itself, or one of its owners.
    if (!owner || vm.family?.parent || isClosing(vm) || isWithin(owner, new Set([vm]))) return;
    Family.of(vm).attachTo((this.owner = owner));
    if (isClosing(owner)) void dispose(vm.target);
  }

  private letGo(): void {
    const { vm, owner } = this;
    if (!owner || this.wantedBy.includes(owner)) return;
    this.owner = undefined;
    Family.of(vm).detach();
    this.attach();
    for (const call of callsInTree(vm)) this.noteRead(call);
  }
}

const ownerships = new WeakMap<TargetState, Ownership>();

/** The members, each on one target, that have just refused a write. */
const refusing = new WeakSet<Ledger>();

/** Fails the write. A repeat in the same tick is only cancelled, or a handler that saves again would loop. */
function refuseAfterLogout(call: Call): void {
  const { ledger } = call.registration;
  const reason = 'its component was unmounted, and its ViewModelOwner has since been drained or disposed';
  if (refusing.has(ledger)) return call.cancel(targetWide(reason));
  refusing.add(ledger);
  void Promise.resolve().then(() => refusing.delete(ledger));
  // A spared write's failure is reported even with `swallowErrors`, since no screen is left to show it.
  spareWrite(call);
  call.settle(false, new Error(`${call.label} was refused, because ${reason}. To let a store outlive its component, own() it`));
}

/** Makes a listener that hands each call to this method of the `Ownership` of the call's target, and of that target's owners. */
function teller(method: 'noteWrite' | 'noteRead'): (call: Call) => void {
  return ({ registration }) => {
    for (let each: Registration | undefined = registration; each; each = each.inner) {
      for (let state: TargetState | undefined = each.ledger.owner; state; state = state.family?.parent)
        ownerships.get(state)?.[method](each.call);
    }
  };
}

const tellOfWrite = /* @__PURE__ */ teller('noteWrite');
const tellOfRead = /* @__PURE__ */ teller('noteRead');

function ownerFor(target: object): Owner {
  seams.onWrite = tellOfWrite;
  listen('onStart', tellOfRead);
  const { state: owner, named } = select('ViewModelOwner', target, []);
  if (named) misuse('ViewModelOwner', 'a wrapped function stands for one member, and cannot be an owner');
  return {
    target,
    take(vm) {
      const { state } = select('useViewModel', vm, []);
      const ownership = entryOf(ownerships, state, () => new Ownership(state));
      ownership.mount(owner);
      return () => ownership.unmount(owner);
    },
  };
}

interface Props {
  /** The owner, such as a root store or a session. A new one makes new view-models, and `undefined` owns nothing. */
  value: object | undefined;
  /** The pages whose view-models `value` owns. */
  children?: ReactNode;
}

/**
 * Makes `value` own each view-model that `useViewModel` makes beneath it, so that `isBusy`, `drain` or `dispose` of `value`
 * covers every page. A page is owned from its mount until it has been unmounted and its `@mustFinish` calls have ended.
 *
 * Watch out: a new `value` makes new view-models, so do not create it in the render.
 *
 * @example
 * function Shell({ session, children }: { session: object; children: ReactNode }) {
 *   return <ViewModelOwner value={session}>{children}</ViewModelOwner>;
 * }
 */
export function ViewModelOwner({ value, children }: Props): ReactElement {
  const owner = useMemo(() => (value === undefined ? undefined : ownerFor(value)), [value]);
  return createElement(OwnerContext.Provider, { value: owner }, children);
}
