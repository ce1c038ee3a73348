// Each contender is a function that makes `calls` calls of a trivial body.
import DataLoader from 'dataloader';
import { limitConcurrency } from 'limit-concurrency-decorator';
import { autorun, computed, flow, observable, runInAction } from 'mobx';
import pLimit from 'p-limit';
import pMemoize from 'p-memoize';
import { coalesce, createLoader, isBusy, latestOnly, limit, trackAsync } from 'underway';
import utils from 'utils-decorators';
import { evaluate } from './rewriting.mjs';

const BURST = 1000;
const body = async (value) => value;
const many = async (keys) => keys;

/** An instance whose `load` is decorated as a compiler would do it. */
function decorated(decorator) {
  class Vm {
    async load(value) {
      return value;
    }
  }
  Object.defineProperty(
    Vm.prototype,
    'load',
    decorator(Vm.prototype, 'load', Object.getOwnPropertyDescriptor(Vm.prototype, 'load')),
  );
  return new Vm();
}

const inSequence = (vm) => async (calls) => {
  for (let i = 0; i < calls; i++) await vm.load(i);
};

/** `allSettled` adds the same cost to both sides, so it is used only where calls reject. */
const inBursts =
  (vm, keys = BURST, wait = 'all') =>
  async (calls) => {
    for (let done = 0; done < calls; done += BURST) {
      const burst = [];
      for (let i = 0; i < BURST; i++) burst.push(vm.load(i % keys));
      await Promise[wait](burst);
    }
  };

function plainCounter() {
  return {
    count: 0,
    async load(value) {
      this.count++;
      try {
        return await body(value);
      } finally {
        this.count--;
      }
    },
  };
}

function observedCounter() {
  const count = observable.box(0);
  const busy = computed(() => count.get() > 0);
  autorun(() => busy.get());
  return {
    async load(value) {
      runInAction(() => count.set(count.get() + 1));
      try {
        return await body(value);
      } finally {
        runInAction(() => count.set(count.get() - 1));
      }
    },
  };
}

function observed(vm) {
  autorun(() => isBusy(vm));
  return vm;
}

const pLimited = pLimit(8);
const dataLoader = new DataLoader(many, { cache: false, maxBatchSize: 100 });
const flowing = flow(function* (value) {
  return value;
});

const stopping = evaluate(`
  import { stoppable } from 'underway';
  class Vm {
    @stoppable() async load(value) {
      return await (await (await value));
    }
  }
  export default new Vm();`);
const flowingThrice = flow(function* (value) {
  return yield yield yield value;
});

export const cases = [
  {
    work: '`@trackAsync`, in sequence',
    ours: inSequence(decorated(trackAsync())),
    peers: [
      { name: 'MobX `flow`', run: inSequence({ load: flowing }), target: 0.2 },
      { name: 'an async wrapper with a counter', run: inSequence(plainCounter()), target: 3 },
    ],
  },
  {
    work: 'the same, `isBusy` observed',
    ours: inSequence(observed(decorated(trackAsync()))),
    peers: [{ name: 'a counter in `runInAction`, and a computed', run: inSequence(observedCounter()), target: 1 }],
  },
  {
    work: '`@stoppable`, three awaits',
    ours: inSequence(stopping),
    peers: [{ name: 'the same MobX `flow`', run: inSequence({ load: flowingThrice }), target: 1 }],
  },
  {
    work: '`@limit(8)`, bursts',
    ours: inBursts(decorated(limit(8))),
    peers: [
      { name: 'p-limit', run: inBursts({ load: (value) => pLimited(body, value) }), target: 1 },
      { name: 'limit-concurrency-decorator', run: inBursts({ load: limitConcurrency(8)(body) }) },
    ],
  },
  {
    work: '`@coalesce`, bursts over 100 keys',
    ours: inBursts(decorated(coalesce()), 100),
    peers: [
      { name: 'utils-decorators `delegatify`', run: inBursts({ load: utils.delegatify(body) }, 100), target: 1.5 },
      { name: 'p-memoize, cache off', run: inBursts({ load: pMemoize(body, { cache: false }) }, 100) },
    ],
  },
  {
    work: '`@latestOnly`, bursts',
    ours: inBursts(decorated(latestOnly()), BURST, 'allSettled'),
    peers: [
      {
        name: 'utils-decorators `cancelPreviousify`',
        run: inBursts({ load: utils.cancelPreviousify(body) }, BURST, 'allSettled'),
        target: 0.33,
      },
    ],
  },
  {
    work: '`createLoader`, bursts in batches of 100',
    ours: inBursts({ load: createLoader(many, { maxSize: 100 }) }),
    peers: [{ name: 'DataLoader, cache off', run: inBursts(dataLoader), target: 3 }],
  },
];
