import { expect } from 'chai';
import { cancel } from 'underway';
import { circuitBreaker, CircuitOpenError } from '../../samples/circuit-breaker';
import { textOf } from '../docs/examples';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('the circuit breaker sample', () => {
  useClock();
  let client;
  class Client {
    @circuitBreaker({ failures: 2, coolOff: 100, key: (_outcome, host) => host }) async send(outcome, _host?, ms = 10) {
      await delay(ms);
      if (outcome === 'fails') throw new Error();
      return outcome;
    }
  }
  beforeEach(() => (client = new Client()));

  /** Makes the calls of each step side by side, and says what became of them. A number is a pause. */
  async function story(...steps) {
    const words = [];
    for (const step of steps) {
      const calls = typeof step === 'number' ? [] : step.split(' ').map((outcome) => follow(client.send(outcome)));
      await tick(typeof step === 'number' ? step : 10);
      words.push(...calls.map(({ value, error }) => value ?? (error instanceof CircuitOpenError ? 'refused' : 'fails')));
    }
    return words.join(' ');
  }

  it('stays closed until so many failures in a row', async () => {
    expect(await story('fails', 'ok', 'fails', 'ok')).to.equal('fails ok fails ok');
  });

  it('opens for its key alone, and a success from before does not close it', async () => {
    follow(client.send('ok', undefined, 25));
    expect(await story('fails', 'fails', 'ok', 'ok')).to.equal('fails fails refused refused');
    const other = follow(client.send('ok', 'other'));
    await tick(10);
    expect(other.value).to.equal('ok');
  });

  it('lets one trial through when half-open, and closes or opens again by that', async () => {
    expect(await story('fails fails', 100, 'fails ok', 'ok', 90, 'ok ok', 'fails', 'ok')).to.equal(
      'fails fails fails refused refused ok refused fails ok',
    );
  });

  it('takes a cancelled trial for nothing', async () => {
    await story('fails fails', 100);
    cancel(client.send('ok'));
    await tick();
    expect(await story('ok ok')).to.equal('ok refused');
  });

  it("is the manual's example", () => expect(textOf('docs/own-policies.md')).to.include(textOf('samples/circuit-breaker.ts')));
});
