// A page that the user opens and leaves. Each visit has a view-model of its own, and all visits share a class-wide policy.
import { autorun } from 'mobx';
import { cache, coalesce, currentRun, dispose, own, stateOf, trackAsync } from 'underway';
import { mountOwnedPage } from './page';
import { checkWhose } from './laws';
import { stacked } from './stacked';

export function defineInbox(plan, world) {
  class Inbox {
    writer;

    constructor(readonly session) {
      const [store] = session.stores;
      this.writer = own(this, world.makeWriter(store.plan.writes[0], store, session.root));
    }

    @stacked([trackAsync({ swallowErrors: true }), { cache, coalesce }[plan.sharing]({ scope: 'class' })])
    load() {
      return this.session.client.read('inbox', currentRun().signal, () => ({ id: 'inbox' }));
    }
  }
  return Inbox;
}

/** How a page's view-model comes to belong to the root. Each gives the view-model, and the function that closes the page. */
const ways = {
  own(root, make) {
    const vm = own(root, make());
    return { vm, leave: () => dispose(vm) };
  },
  ViewModelOwner(root, make) {
    const { vm, unmount } = mountOwnedPage(root, make);
    // React renders after the code that has changed the route.
    return { vm, leave: () => Promise.resolve().then(unmount) };
  },
};

export function openInbox(session) {
  const { world, root } = session;
  const { vm, leave } = ways[world.plan.inbox.ownedBy](root, () => new world.Inbox(session));
  const stopRendering = autorun(() => checkWhose(session, 'inbox', stateOf(vm, 'load').value));
  vm.load();
  function close() {
    stopRendering();
    leave();
    // As a plain body does that runs on after the page has closed.
    if (world.plan.inbox.loadsLate) setTimeout(() => vm.load(), 8);
  }
  return { writer: vm.writer, close };
}
