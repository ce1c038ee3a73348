import { expect } from 'chai';
import { button, describeDemo, page, panel, pause, shoot, skip } from './demo';

describeDemo('the playground', () => {
  const lane = (code) => page.getByRole('article', { name: code });
  const story = (code) =>
    lane(code)
      .getByRole('img')
      .evaluateAll((bars) => bars.map((bar) => bar.ariaLabel));

  /** The clock moves only here, so the machine's speed does not change what the policies do. */
  async function send(name, ms) {
    await button(name).dispatchEvent('click');
    await page.clock.runFor(ms);
  }

  beforeEach(pause);
  afterEach(() => page.clock.resume());

  it('draws what each policy does to a burst, with a legend, and nothing of the burst before', async () => {
    await send('Send five clicks', 650);
    await send('Send five clicks', 2500);
    expect(await story('@latestOnly')).to.eql([...Array(4).fill('waiting, running, cancelled'), 'waiting, running, done']);
    expect((await story('@coalesce'))[1]).to.equal('waiting, joined, done');
    expect((await story('@retry'))[0]).to.equal('waiting, running, retried, running, done');
    expect((await story('@timeout'))[0]).to.equal('waiting, running, failed');
    expect((await story('@throttle')).slice(0, 2)).to.eql(['waiting, running, done', 'waiting, joined, done']);
    const breaker = await story('@circuitBreaker');
    expect([breaker[0], breaker[4]]).to.eql(['waiting, running, failed', 'waiting, failed']);
    expect(await panel('Playground').getByText('retried').filter({ visible: true }).count()).to.equal(1);
    await shoot('timeline', panel('Playground'));
  });

  it('gives a later click an axis of its own', async () => {
    await send('Send one', 300);
    await send('Send one', 1200);
    expect(await story('@latestOnly')).to.eql(['waiting, running, cancelled', 'waiting, running, done']);
    await skip(15_000);
    await send('Send one', 800);
    expect(await story('no policy')).to.eql(['waiting, running, done']);
    expect((await lane('no policy').locator('.track .running').boundingBox()).width).to.be.above(40);
  });
});
