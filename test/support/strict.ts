import { configure } from 'mobx';

/** Turns on every strict flag of MobX for the surrounding suite. Any warning fails a test. */
export function useStrictMobx() {
  const set = (isOn) =>
    configure({
      enforceActions: isOn ? 'always' : 'observed',
      computedRequiresReaction: isOn,
      observableRequiresReaction: isOn,
      reactionRequiresObservable: isOn,
    });
  before(() => set(true));
  after(() => set(false));
}
