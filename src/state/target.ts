import 'reflect-metadata';
import { entryOf } from '../support/values';
import { act } from '../reactive/act';
import { Cells } from '../reactive/cells';
import type { Listener } from '../api/subscribe';
import type { Lanes } from '../engine/lane-per-key';
import { membersOf, type Member } from './member';
import { Tracker } from './ledger';

const METADATA_KEY = Symbol('underway');
/** An index to the metadata. It is quicker, and it survives an old copy of reflect-metadata replacing the store. */
const owners = new WeakMap<object, Owner>();

/** All that the toolkit knows about one target. It is stored as metadata on that target. */
export class Owner {
  readonly members: Member[];
  readonly trackers = new Map<Member, Tracker>();
  /** Policy state, by the layer that it belongs to. */
  readonly lanes = new Map<object, Lanes>();
  readonly cells = new Cells();
  listeners: Set<Listener> | undefined = undefined;
  /** Unsettled calls of all members, and of those with `@trackAsync` or `@trackAsyncNested`. */
  calls = 0;
  trackedCalls = 0;
  private unadopted: Member[];

  constructor(readonly target: object) {
    this.members = membersOf(target);
    this.unadopted = this.members.filter((member) => member.adopt);
  }

  trackerOf(member: Member): Tracker {
    return entryOf(this.trackers, member, () => {
      // A wrapped function, or a method that a mixin has copied, is declared on none of the target's classes.
      if (!this.members.includes(member)) this.members.push(member);
      return new Tracker(this, member);
    });
  }

  /** Takes over the fields that were defined out of their decorators' sight. */
  adoptFields(): void {
    if (this.unadopted.length) this.unadopted = this.unadopted.filter((member) => !act(member.adopt!, this.target));
  }
}

export function ownerOf(target: object): Owner {
  let owner = owners.get(target);
  if (!owner) {
    owners.set(target, (owner = new Owner(target)));
    Reflect.defineMetadata(METADATA_KEY, owner, target);
  }
  return owner;
}
