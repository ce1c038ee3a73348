// Builds a store's screen from its plan. Each component is an autorun, and observes only what it shows.
import { autorun, observable, runInAction } from 'mobx';
import { isBusy } from 'underway';
import { checkWhose } from './laws';
import { checkNotOlderThanPushes } from './pushes';

const MAX_RENDERS = 5000;
const MAX_TURNS = 500;

/** What a pane reads of a resource. Where the input can change, `idOf` gives the input that a value belongs to. */
function resourceSource(read, { input, idOf, keepsPrevious }, store, fault) {
  return {
    isLoading: () => read.isLoading,
    isInFlight: () => read.isLoading || read.isRefreshing,
    error: () => read.error,
    content() {
      const { value, isLoading, error } = read;
      if (value && idOf && idOf(value) !== input() && !(keepsPrevious && isLoading))
        fault(3, "a resource shows another input's value");
      if (value === undefined && !isLoading && !error && !store.wasCancelled) fault(3, 'a resource is blank');
      return value;
    },
  };
}

/** What each pane reads, by the name of the store's field. */
function sourcesOf(store, fault) {
  const { inputs, list, plan } = store;
  const of = (read, options) => resourceSource(read, options, store, fault);
  const idOf = ({ id }) => id;
  return {
    detail: of(store.detail, { input: () => inputs.id, idOf, keepsPrevious: plan.keepPrevious }),
    other: of(store.other, { input: () => inputs.otherId, idOf }),
    found: of(store.found, { input: () => inputs.text, idOf: ({ text }) => text }),
    board: of(store.board, {}),
    list: {
      isLoading: () => list.state.switchInProgress,
      isInFlight: () => list.state.inFlight,
      error: () => (list.state.errored ? list.state.error : undefined),
      content: () => list.results.entities,
    },
  };
}

export class Screen {
  /** What each pane has last rendered: `{ isSpinner }`, `{ error }`, `{ content }`, or the last two together. */
  shown = {};
  private plan;
  /** How many rows fit above the end of an endless scroll. */
  private rowsInView = observable.box(3);
  private unmounts;
  private renders = 0;

  constructor(
    private store,
    private world,
  ) {
    this.plan = store.plan.screen;
  }

  get isOpen() {
    return !!this.unmounts;
  }

  open() {
    if (this.isOpen) return;
    this.unmounts = [];
    const sources = Object.entries(sourcesOf(this.store, this.world.fault));
    this.unmounts.push(
      ...sources.map(([name, source]) => this.mountPane(name, source)),
      this.mount(() => checkWhose(this.store.session, 'array', this.store.rows)),
    );
  }

  close() {
    this.unmounts?.forEach((unmount) => unmount());
    this.unmounts = undefined;
  }

  /** The user asks for more rows, in the way that this screen has. */
  showMore() {
    if (this.plan.paging === 'button') this.store.list.getNextPage();
    if (this.plan.paging === 'loop') this.loadAllPages();
    if (this.plan.paging === 'scroll') runInAction(() => this.rowsInView.set(this.rowsInView.get() + 2));
  }

  showAll() {
    if (this.plan.paging === 'scroll') runInAction(() => this.rowsInView.set(Infinity));
    else this.loadAllPages();
  }

  async loadAllPages() {
    const { list } = this.store;
    let turns = 0;
    while (list.state.hasMorePages && !list.state.errored) {
      if (++turns > MAX_TURNS) return this.world.fault(4, 'a loop that loads all pages freezes the tab');
      await list.getNextPage();
    }
  }

  /** Mounts a component, and returns what unmounts it. */
  private mount(render) {
    const scheduler = this.plan.rendersLater ? (run) => void Promise.resolve().then(run) : undefined;
    const counted = () => {
      if (++this.renders > MAX_RENDERS) this.world.fault(4, 'a screen renders without end');
      else render();
    };
    return autorun(counted, { scheduler });
  }

  private mountPane(name, source) {
    let unmountChild;
    const renderContent = () => {
      const content = source.content();
      this.shown[name] = { content, error: this.plan.errorHidesContent ? undefined : source.error() };
      checkWhose(this.store.session, name, [content, this.shown[name].error].flat());
      if (Array.isArray(content)) checkNotOlderThanPushes(this.world, this.store, name, content);
      if (name === 'list' && this.plan.paging === 'scroll') this.renderEndOfScroll(content);
    };
    const unmount = this.mount(() => {
      const cover = this.coverOf(source);
      if (cover) {
        unmountChild = void unmountChild?.();
        this.shown[name] = cover;
        checkWhose(this.store.session, name, cover.error);
      } else if (this.plan.hasChild) unmountChild ??= this.mount(renderContent);
      else renderContent();
    });
    return () => (unmount(), unmountChild?.());
  }

  /** The spinner or the error that shows in the place of a pane's content, if any. */
  private coverOf(source) {
    const isSpinner = {
      never: () => false,
      storeIsBusy: () => isBusy(this.store),
      rootIsBusy: () => isBusy(this.store.session.root),
      modelIsLoading: source.isLoading,
      modelIsInFlight: source.isInFlight,
    }[this.plan.spinner]();
    if (isSpinner) return { isSpinner };
    const error = this.plan.errorHidesContent && source.error();
    return error ? { error } : undefined;
  }

  /** Asks for the next page after the render, as an effect would, if the end of the rows is in view. */
  private renderEndOfScroll(rows) {
    const { list } = this.store;
    if (rows.length < this.rowsInView.get() && list.canLoadMore)
      Promise.resolve().then(() => list.canLoadMore && list.getNextPage());
  }
}
