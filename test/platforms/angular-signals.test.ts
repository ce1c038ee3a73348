import { expect } from 'chai';
import { optimistic } from 'underway';
import { deferred, rejectionOf } from '../support/helpers';

describe('change of an Angular signal @once', () => {
  it('follows the rule for properties', async () => {
    const { computed, signal } = await import('@angular/core');
    const title = signal('old');
    const shown = computed(() => title());
    const rename = optimistic((_title, end) => end.promise, { apply: (change, text) => change(title, text) });
    const ends = [deferred(), deferred(), deferred()];
    const calls = ends.map((end, index) => rename(`title ${index}`, end));
    const fail = (index) => (ends[index].reject(new Error()), rejectionOf(calls[index]));
    await fail(1);
    expect(shown()).to.equal('title 2');
    await fail(2);
    expect(shown()).to.equal('title 0');
    title.set('theirs');
    await fail(0);
    expect(shown()).to.equal('theirs');
  });
});
