import { expect } from 'chai';
import { observable } from 'mobx';
import { optimistic, trackAsync } from 'underway';
import { delay, tick, useClock } from '../support/helpers';

describe("what a write's body assigns", () => {
  useClock();

  it('goes beneath a newer change, also if the same step goes on to call another generator', async () => {
    const post = observable({ text: '' });
    const reload = trackAsync(function* () {});
    const save = optimistic(
      function* (text, ms) {
        yield delay(ms);
        post.text = text.toUpperCase();
        reload();
      },
      { apply: (change, text) => change(post, { text }) },
    );
    save('a', 10);
    save('b', 20);
    await tick(10);
    expect(post.text).to.equal('b');
  });

  it("gives way to the same call's confirm", async () => {
    const post = observable({ text: '' });
    const save = optimistic(
      function* () {
        yield delay(10);
        post.text = 'assigned';
        return 'confirmed';
      },
      { apply: (change) => change(post, { text: 'guessed' }), confirm: (change, text) => change(post, { text }) },
    );
    await Promise.all([save(), tick(10)]);
    expect(post.text).to.equal('confirmed');
  });
});
