import { expect } from 'chai';
import { cancel } from 'underway';
import { delay, tick, useClock } from '../support/helpers';
import { example } from './recipe-kit';

describe("the manual's form with buttons that share a busy state", function () {
  this.timeout(20_000);
  useClock();
  let NoteForm, stored, closed;
  const open = (text) => Object.assign(new NoteForm(() => closed++), { text });
  const enabled = (form) => [form.save, form.revert, form.saveAndClose].map(({ canExecute }) => canExecute);

  beforeEach(() => {
    [stored, closed] = [[], 0];
    const saveNote = (text, signal) => delay(10).then(() => signal?.aborted || stored.push(text));
    ({ NoteForm } = example('commands', 'Buttons that share a busy state', { api: { saveNote } }));
  });

  for (const button of ['save', 'saveAndClose']) {
    it(`finishes ${button} after the user has left, and disables a form that is opened meanwhile`, async () => {
      const first = open('first');
      first[button].execute();
      cancel(first);
      const second = open('second');
      expect(enabled(second)).to.eql([false, false, false]);
      await tick(10);
      expect([stored, closed, enabled(second)]).to.eql([['first'], 0, [true, true, true]]);
    });
  }

  it('saves and closes once for a double click', async () => {
    const form = open('note');
    form.saveAndClose.execute();
    form.saveAndClose.execute();
    await tick(10);
    expect([stored, closed]).to.eql([['note'], 1]);
  });

  it('aborts the request when the save is cancelled', async () => {
    const form = open('note');
    form.save.execute();
    form.save.cancel();
    await tick(10);
    expect([stored, enabled(form)]).to.eql([[], [true, true, true]]);
  });
});
