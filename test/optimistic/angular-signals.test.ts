import { expect } from 'chai';
import { deferred, rejectionOf, useClock } from '../support/helpers';

// The adapter stays connected, so this runs only in the variant that has it throughout.
if (process.env.WITH_ANGULAR) {
  describe('underway/angular', () => {
    const { computed, signal } = require('@angular/core');
    const { optimistic } = require('underway/angular');
    useClock();

    it('lets @optimistic change a signal by the rule for properties', async () => {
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
}
