import { expect } from 'chai';
import fc from 'fast-check';
import { autorun, computed, getObserverTree, observable, runInAction } from 'mobx';
import { cancel, isBusy, reset, resource } from 'underway';
import { deferred, tick, timers, useClock } from '../support/helpers';
import { useStrictMobx } from '../support/strict';
import { settings } from '../properties/settings';

const someOptions = fc.record({ staleAfter: fc.constantFrom(undefined, 0, 8), every: fc.constantFrom(undefined, 5) });
const aStep = fc.record({
  type: fc.constantFrom(
    'observe',
    'observe',
    'leave',
    'choose',
    'choose',
    'answer',
    'answer',
    'fail',
    'reload',
    'set',
    'cancel',
    'reset',
    'microtask',
    'time',
  ),
  input: fc.constantFrom('a', 'b', 'c', undefined),
  pick: fc.nat(9),
});

async function play(options, steps) {
  const [id, requests, stops, faults] = [observable.box('a'), [], [], []];
  const load = (input, { signal }) => requests[requests.push({ input, signal, ...deferred() }) - 1].promise;
  const first = resource(() => id.get(), load, options);
  const second = resource(() => first.value?.input, load, options);

  function look(which) {
    const { value, error, isLoading, isRefreshing } = which;
    for (const outcome of [value, error])
      if (outcome && outcome.input !== id.get()) faults.push(`${outcome.input} showed for ${id.get()}`);
    if (isLoading && (value || error || isRefreshing)) faults.push('loading, with an outcome');
    return [value, error, isLoading, isRefreshing];
  }

  for (const { type, input, pick } of steps) {
    const which = pick % 2 ? first : second;
    const [request] = ['answer', 'fail'].includes(type) ? requests.splice(pick % requests.length, 1) : [];
    const derived = computed(() => look(which));
    if (type === 'observe') stops.push(autorun(() => (pick < 5 ? look(which) : derived.get())));
    if (type === 'leave') stops.splice(pick % stops.length, 1)[0]?.();
    if (type === 'choose') runInAction(() => id.set(input));
    if (type === 'answer') request?.resolve({ input: request.input });
    if (type === 'fail') request?.reject({ input: request.input });
    if (type === 'reload' && stops.length) which.reload();
    if (type === 'set') runInAction(() => id.get() && first.set({ input: id.get() }));
    if (type === 'cancel') cancel(which);
    if (type === 'reset') reset(which);
    if (type === 'microtask') await null;
    if (type === 'time') await tick(pick);
    runInAction(() => [look(first), look(second)]);
  }

  // What says that it is loading must be, or it would say so for ever.
  stops.push(autorun(() => look(second)));
  await tick();
  for (const which of [first, second])
    expect(
      runInAction(() => which.isLoading && !isBusy(which)),
      'a flag stuck',
    ).to.equal(false);
  stops.forEach((stop) => stop());
  await tick();
  expect(faults).to.eql([]);
  expect([requests.filter(({ signal }) => !signal.aborted), timers(), getObserverTree(id).observers], 'left running').to.eql([
    [],
    0,
    undefined,
  ]);
}

/** Each request for a load raises the version, and a load's result is the version at its start. */
async function comeAndGo(options, steps) {
  const [id, answers, stops] = [observable.box('a'), [], []];
  let version = 0;
  const book = resource(
    () => id.get(),
    (input) => {
      const result = `${input} ${version}`;
      return new Promise((resolve) => answers.push(() => resolve(result)));
    },
    options,
  );
  const observe = () => stops.push(autorun(() => book.value));
  const leaveAll = () => stops.splice(0).forEach((stop) => stop());

  for (const { type, input, pick } of steps) {
    if (type === 'observe') observe();
    if (type === 'leave') leaveAll();
    if (type === 'choose') runInAction(() => id.set(input ?? 'a'));
    if (type === 'answer') answers.splice(pick % answers.length, 1)[0]?.();
    if (['reload', 'set', 'fail'].includes(type)) {
      version++;
      book.reload();
    }
    // As a page does when it is left. Its observers go first, since those that stay through a cancellation are owed nothing.
    if (type === 'cancel' || type === 'reset') [leaveAll, () => ({ cancel, reset })[type](book)].forEach((step) => step());
    if (type === 'microtask') await null;
    if (type === 'time') await tick(pick);
  }

  observe();
  for (let round = 0; round < 3; round++) await tick().then(() => answers.splice(0).forEach((answer) => answer()));
  await tick();
  expect(runInAction(() => [book.value, id.get()])).to.satisfy(([value, input]) => value === `${input} ${version}`);
  leaveAll();
  await tick();
}

describe('resources in any interleaving @once', function () {
  this.timeout(0);
  useClock();
  useStrictMobx();

  it("never show one input with another's outcome, and leave nothing running when nobody observes", () =>
    fc.assert(fc.asyncProperty(someOptions, fc.array(aStep, { maxLength: 40, size: 'max' }), play), settings(800)));

  it('have, when observed and at rest, the result of a load that began after the last request for one', () =>
    fc.assert(fc.asyncProperty(someOptions, fc.array(aStep, { maxLength: 40, size: 'max' }), comeAndGo), settings(800)));
});
