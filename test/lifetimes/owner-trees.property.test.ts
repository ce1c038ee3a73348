import { expect } from 'chai';
import fc from 'fast-check';
import * as underway from 'underway';
import { cancel, coalesce, currentRun, dispose, isBusy, mustFinish, outcomeOf, own, reset, trackAsync } from 'underway';
import { catchReports, follow, tick, timers, useClock } from '../support/helpers';
import { settings } from '../properties/settings';

const policies = {
  none: (fn) => fn,
  debounce: (fn) => underway.debounce(fn, 20),
  limit: (fn) => underway.limit(fn, 1),
  queueLatest: (fn) => underway.queueLatest(underway.retry(fn, { attempts: 2, delay: 5 })),
};

const aNode = fc.record({
  parent: fc.nat(9),
  /** The node whose `token` and `put` it uses. */
  api: fc.nat(9),
  policy: fc.constantFrom(...Object.keys(policies)),
  body: fc.constantFrom('yields', 'guards', 'awaits'),
  swallows: fc.boolean(),
});
const aStep = fc.record({
  type: fc.constantFrom('save', 'save', 'publish', 'load', 'cancel', 'reset', 'dispose', 'deadline', 'outage', 'time', 'time'),
  node: fc.nat(9),
  ms: fc.nat(12),
});

async function play(shapes, steps) {
  const [faults, heard, saves, disposals] = [[], new Set(), [], []];
  const onError = (error) => heard.add(error);
  let isDown = false;
  let step = 0;

  const nodes = shapes.map((shape) => ({ shape, stored: 0, resetAt: 0, isClosed: false }));
  for (const [index, node] of nodes.entries()) {
    const { parent, api: apiIndex, policy, body, swallows } = node.shape;
    const api = nodes[apiIndex % nodes.length];
    const owned = (fn) => own(node, fn);
    if (index) own((node.parent = nodes[parent % index]), node);

    function* request(ms) {
      if (node.isClosed) faults.push('a request after the disposal');
      yield currentRun().sleep(ms);
      if (node.isClosed) faults.push('an answer after the disposal');
    }
    const fetchToken = owned(trackAsync(() => request(4)));
    node.token = owned(coalesce(() => fetchToken()));
    node.put = owned(
      (swallows ? trackAsync : underway.jitter)(
        function* (writer, version) {
          yield request(6);
          if (isDown) throw new Error('down');
          writer.stored = Math.max(writer.stored, version);
        },
        swallows ? {} : 0,
      ),
    );
    node.load = owned(
      trackAsync(function* (askedAt) {
        yield api.token();
        yield request(30);
        if (node.resetAt > askedAt) faults.push('a load outlived a reset');
      }),
    );
    const bodies = {
      *yields(version) {
        yield api.token();
        yield api.put(node, version);
        void node.load(version);
      },
      async guards(version) {
        const { guard } = currentRun();
        await api.token();
        await guard(api.put(node, version));
      },
      async awaits(version) {
        await api.token();
        await api.put(node, version);
      },
    };
    node.save = owned(mustFinish(policies[policy](bodies[body])));
    node.hearing = owned(trackAsync(node.save, { onError, swallowErrors: true }));
  }

  const isIn = (node, root) => node === root || (!!node.parent && isIn(node.parent, root));
  const beneath = (root) => nodes.filter((node) => isIn(node, root));
  function save(node, member) {
    const call = member(step);
    // A target that has closed refuses it at once, as the manual says.
    if (!endings.has(step)) saves.push({ node, version: step });
    return call;
  }
  const publish = own(
    nodes[0],
    trackAsync(
      function* (node) {
        yield save(node, node.save);
      },
      { onError, swallowErrors: true },
    ),
  );
  const endings = new Map();
  const stopListening = underway.subscribe(({ type, args, error, late, target }) => {
    if (
      ['success', 'error', 'cancel'].includes(type) &&
      !late &&
      nodes.some(({ save, hearing }) => [save, hearing].includes(target))
    )
      endings.set(args[0], { type, error });
  });

  for (const { type, node: pick, ms } of steps) {
    const node = nodes[pick % nodes.length];
    step++;
    if (type === 'save') save(node, node.hearing);
    if (type === 'publish') publish(node);
    if (type === 'load') outcomeOf(node.load(step));
    if (type === 'cancel') cancel(node);
    if (type === 'reset') {
      for (const each of beneath(node)) each.resetAt = step;
      reset(node);
    }
    if (type === 'dispose' || type === 'deadline') {
      const disposal = dispose(node, { timeout: type === 'deadline' ? ms : undefined });
      disposals.push(follow(disposal.then(() => beneath(node).forEach((each) => (each.isClosed = true)))));
    }
    if (type === 'outage') isDown = !isDown;
    if (type === 'time') await tick(ms);
  }
  await tick(2000);
  stopListening();

  for (const { node, version } of saves) {
    const { type, error } = endings.get(version) ?? {};
    if (type === 'success' ? node.stored < version : type !== 'error' || !heard.has(error))
      faults.push(`save ${version} ended unheard: ${type} ${error}`);
  }
  expect(faults).to.eql([]);
  expect([disposals.filter(({ status }) => status !== 'fulfilled'), nodes.filter((node) => isBusy(node)), timers()]).to.eql([
    [],
    [],
    0,
  ]);
}

describe('a tree of owners that is cancelled, reset and disposed in any order @once', function () {
  this.timeout(0);
  useClock();
  // A save that comes to a closed target is reported.
  beforeEach(() => void catchReports());

  it('lets no call that must finish end unheard, and nothing else outlive a reset or a disposal', () =>
    fc.assert(
      fc.asyncProperty(fc.array(aNode, { minLength: 1, maxLength: 5 }), fc.array(aStep, { maxLength: 25, size: 'max' }), play),
      settings(500),
    ));
});
