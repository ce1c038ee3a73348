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
});
