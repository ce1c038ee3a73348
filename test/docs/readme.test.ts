import { expect } from 'chai';
import * as underway from 'underway';
import { cancel, dispose, drain, latestOnly, reset, trackAsync } from 'underway';
import { delay, takeStrays, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { makeApi } from '../support/search-api';
import { examples, load } from './examples';

describe("the README's examples @once", () => {
  useClock();
  let SearchVm, LibraryVm, toasts, saved, removeHandler;

  beforeEach(() => {
    [toasts, saved] = [[], []];
    const api = {
      search: makeApi().search,
      save: async (book) => saved.push(await delay(book?.ms ?? 10, book?.id)),
      upload: async (ms) => (await delay(Math.abs(ms)), ms < 0 && expect.fail('refused')),
    };
    const handleErrors = (handler) => (removeHandler = underway.handleErrors(handler));
    const surroundings = {
      api,
      toast: (error) => toasts.push(error.message),
      require: (name) => (name === 'underway' ? { ...underway, handleErrors } : require(name)),
    };
    ({ SearchVm, LibraryVm } = Object.assign({}, ...examples.slice(0, 2).map(({ code }) => load(code, surroundings))));
  });
  afterEach(() => removeHandler());

  it('shows the newest search, and toasts only its failure', async () => {
    const vm = new SearchVm();
    for (const text of ['fail 5', 'old 30', 'new 10']) vm.search(text);
    await tick(50);
    vm.search('fail 10');
    await tick(50);
    expect([vm.books, vm.isBusy, toasts]).to.eql([['new 10'], false, ['fail 10']]);
  });

  it('saves in order after the page has gone', async () => {
    const vm = new SearchVm();
    vm.save({ id: 1, ms: 30 });
    vm.save({ id: 2 });
    cancel(vm);
    await tick(50);
    expect(saved).to.eql([1, 2]);
  });

  describe('the busy flag', () => {
    function open() {
      // MobX refuses makeAutoObservable in a class that has a subclass.
      const { code } = examples[1];
      const api = { upload: (ms) => delay(ms) };
      const Base = load(code.replace('makeAutoObservable(this);', ''), { api }).LibraryVm;
      class Extended extends Base {
        @trackAsync() @latestOnly() async withNoHooks() {
          await delay(30);
        }
        @trackAsync() async upload(ms) {
          await super.upload(ms);
          await delay(30);
        }
      }
      return new Extended();
    }

    it('is up from the first start to the last end, through a failure', async () => {
      const vm = new LibraryVm();
      const flag = seen(() => vm.isSaving);
      for (const ms of [-5, 20, 20]) vm.upload(ms);
      vm.save.execute();
      await tick(24);
      expect(flag).to.eql([false, true]);
      await tick(1);
      expect([flag, toasts]).to.eql([[false, true, false], ['refused']]);
    });

    it('comes down although a member and an override without the hooks end last', async () => {
      const vm = open();
      vm.upload(10);
      vm.withNoHooks();
      expect(vm.isSaving).to.equal(true);
      await tick(100);
      expect(vm.isSaving).to.equal(false);
    });

    for (const [name, end] of Object.entries({
      cancel: (vm) => cancel(vm, ['upload', 'save']),
      reset,
      drain: (vm) => drain(vm, { timeout: 1 }),
      dispose,
    })) {
      it(`comes down after ${name}`, async () => {
        const vm = new LibraryVm();
        for (const ms of [10, 10, 10]) vm.upload(ms);
        vm.save.execute();
        end(vm);
        await tick(100);
        expect(vm.saves).to.equal(0);
        // A body that a drain has given up goes on, since this API ignores its signal. That is warned of.
        if (name === 'drain') await takeStrays();
      });
    }
  });
});
