import { laneOf, type Lane } from '../engine/job';
import type { Flights } from '../policies/parts/flights';
import { withInner, type Selection } from '../selection/select';
import { treeOf } from '../state/family';
import type { Ledger } from '../state/ledger';
import type { Layer } from '../state/member';
import type { TargetState } from '../state/target';

// A lane is the state that one policy keeps for a member, such as a cache's entries. This file finds lanes for `reset`, `invalidate`,
// `peek` and `prime`.

/** A lane, the decorator that it belongs to, and the member's name for messages, as in `Shelf.load`. */
export interface FoundLane {
  layer: Layer;
  lane: Lane & Flights;
  label: string;
}

/**
 * The lanes of the decorators that pass `test`: on the named members, or if none is named, on the target and all that it owns.
 * The latter includes the `scope: 'class'` lanes of objects that the target used to own, since those lanes outlive the objects.
 */
export function lanesOf({ state, named }: Selection, test: (layer: Layer) => unknown): FoundLane[] {
  // A member that this instance has never called counts too: with `scope: 'class'`, another instance may have filled its lane.
  // A field (it has `innerOf`) always counts, because it may hold a wrapped function with policies of its own.
  const ledgersToSearch = (each: TargetState): Ledger[] =>
    each.members.filter((member) => member.innerOf ?? member.layers.some(test)).map((member) => each.ledgerOf(member));
  const tree = named ? [] : treeOf(state);
  const ofFormerChildren = tree
    .flatMap(({ family }) => [...(family?.formerLayers ?? [])])
    .filter((layer) => test(layer) && layer.classLane!())
    .map((layer) => ({ layer, lane: layer.classLane!() as Lane & Flights, label: '' }));
  return (named ?? tree.flatMap(ledgersToSearch))
    .flatMap(withInner)
    .flatMap((ledger) =>
      ledger.member.layers.flatMap((layer, place) =>
        test(layer) ? { layer, lane: laneOf(ledger, place) as Lane & Flights, label: ledger.label } : [],
      ),
    )
    .concat(ofFormerChildren);
}

/** The lanes of `@cache` and `@coalesce`, the two policies under which calls with equal arguments share a result. */
export function sharingLanesOf(selection: Selection): FoundLane[] {
  return lanesOf(selection, (layer) => layer.comparesCalls);
}
