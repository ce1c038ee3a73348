import { expect } from 'chai';
import { autorun } from 'mobx';
import { optimistic, PagedList, resource, stoppable } from 'underway';
import { delay, tick, useClock } from '../support/helpers';

describe("a write's answer, which may be older than a push that came during the write", () => {
  useClock();
  let server, loads;
  beforeEach(() => ([server, loads] = [{ id: 1, title: 'a', status: 'open' }, 0]));
  const fetchRow = () => delay(10, (loads++, { ...server }));
  const rename = () => delay(30, { ...Object.assign(server, { title: 'b' }) });

  const models = {
    resource() {
      const model = resource(() => 1, fetchRow);
      return {
        model,
        shown: () => model.value,
        onRow: (fn) => fn,
        push: (patch) => model.update((row) => ({ ...row, ...patch })),
        store: (row) => model.set(row),
      };
    },
    list() {
      const model = new PagedList({ id: 'id' });
      model.start(5, true, async () => ({ entities: [await fetchRow()] }));
      return {
        model,
        shown: () => model.results.entities[0],
        onRow: (fn) => (rows) => rows.map(fn),
        push: (patch) => model.update(1, patch),
        store: (row) => model.insert(row),
      };
    },
  };

  const guess = (row) => ({ ...row, title: 'b' });
  const writes = {
    'confirm, after a guess': ({ model, onRow }) =>
      optimistic(rename, {
        apply: (change) => change(model, onRow(guess)),
        confirm: (change, saved) =>
          change(
            model,
            onRow(() => saved),
          ),
      }),
    'confirm alone': ({ model, onRow }) =>
      optimistic(rename, {
        apply() {},
        confirm: (change, saved) =>
          change(
            model,
            onRow(() => saved),
          ),
      }),
    'the body': ({ model, store }) =>
      optimistic(
        stoppable(async () => store(await rename())),
        { apply: (change) => change.affects(model) },
      ),
  };

  for (const [kind, open] of Object.entries(models)) {
    for (const [how, makeWrite] of Object.entries(writes)) {
      for (const [when, pushAt, expectedLoads] of [
        ['reloads after a push during the write', 25, 2],
        ['loads nothing after a push from before the write', 15, 1],
      ]) {
        it(`a ${kind} that gets it from ${how} ${when}`, async () => {
          const screen = open();
          autorun(screen.shown);
          setTimeout(makeWrite(screen), 20);
          setTimeout(() => screen.push({ status: (server.status = 'closed') }), pushAt);
          await tick(100);
          expect([screen.shown(), loads]).to.eql([{ id: 1, title: 'b', status: 'closed' }, expectedLoads]);
        });
      }
    }
  }
});
