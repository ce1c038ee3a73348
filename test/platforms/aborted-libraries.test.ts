import axios from 'axios';
import { expect } from 'chai';
import * as mobx from 'mobx';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import sinon from 'sinon';
import { cancel, currentRun, isCancelled, latestOnly, outcomeOf, subscribe, timeout, trackAsync, whenIdle } from 'underway';
import { rejectionOf } from '../support/helpers';

describe("the error of a library that a run's signal has aborted", () => {
  const server = createServer(() => {});
  let late, stop;
  before(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  after(() => server.close().closeAllConnections());
  beforeEach(() => {
    late = [];
    stop = subscribe((event) => event.late && late.push(event.error));
  });
  afterEach(() => stop());

  for (const [name, request] of Object.entries({
    axios: (signal) => axios.get(`http://127.0.0.1:${server.address().port}/`, { signal, proxy: false }),
    Node: (signal) => sleep(60_000, undefined, { signal }),
  })) {
    it(`${name}: is a cancellation in the body's catch, and no late error`, async () => {
      const caught = [];
      const search = latestOnly(async () => {
        try {
          await request(currentRun().signal);
        } catch (error) {
          caught.push(isCancelled(error) && error.reason);
          throw error;
        }
      });
      search();
      cancel(search());
      await whenIdle(search);
      expect([caught, late]).to.eql([['superseded', 'cancelled'], []]);
    });

    it(`${name}: cancels a member that was given the signal, and tells no onError`, async () => {
      const onError = sinon.spy();
      let inner;
      const get = trackAsync(request, { onError });
      cancel(latestOnly(async () => await (inner = get(currentRun().signal)))());
      expect([await outcomeOf(inner), onError.called]).to.eql([{ status: 'cancelled', reason: 'cancelled' }, false]);
    });

    it(`${name}: is a failure after a timeout, or with anybody else's signal`, async () => {
      let timedOut;
      await rejectionOf(timeout(() => (timedOut = request(currentRun().signal)), 0)());
      const errors = await Promise.all([timedOut, request(AbortSignal.abort())].map(rejectionOf));
      expect([errors.map(isCancelled), late]).to.eql([[false, false], []]);
    });
  }

  it("is no late error for MobX's when", async () => {
    const isOnline = mobx.observable.box(false);
    const wait = trackAsync(() => mobx.when(() => isOnline.get()));
    cancel(wait());
    await whenIdle(wait);
    expect(late).to.eql([]);
  });
});
