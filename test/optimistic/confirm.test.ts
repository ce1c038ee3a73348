import { expect } from 'chai';
import { observable } from 'mobx';
import { cancel, debounce, optimistic, queueLatest, trackAsync } from 'underway';
import { catchReports, deferred, delay, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe("@optimistic's changes", () => {
  useClock();

  /** Makes a call, which the returned object ends. */
  function write(apply, confirm?) {
    const end = deferred();
    const call = trackAsync(
      optimistic(() => end.promise, { apply, confirm }),
      { swallowErrors: true },
    )();
    return {
      succeed: (value?) => (end.resolve(value), call),
      fail: () => (end.reject(new Error()), call),
      cancel: () => cancel(call),
    };
  }

  describe("take the server's answer", () => {
    const answer = (sent, text) => delay(30, (sent.push(text), text.toUpperCase()));
    for (const [how, make] of Object.entries({
      confirm: (note, sent) => [(text) => answer(sent, text), { confirm: (change, text) => change(note, { text }) }],
      'a generator': (note, sent) => [
        function* (text) {
          note.text = yield answer(sent, text);
        },
      ],
    })) {
      for (const wrap of [observable, Object]) {
        it(`from ${how} beneath what was typed since, on ${wrap === Object ? 'a plain' : 'an observable'} object`, async () => {
          const [note, sent, shown] = [wrap({ text: '' }), [], []];
          const [body, more] = make(note, sent);
          const type = optimistic(debounce(queueLatest(body), 10), { apply: (change, text) => change(note, { text }), ...more });
          for (const letter of 'abc') {
            type(note.text + letter);
            shown.push(note.text);
            await tick(25);
          }
          await tick(100);
          expect([shown, sent.at(-1), note.text]).to.eql([['a', 'ab', 'abc'], 'abc', 'ABC']);
        });
      }
    }

    it('but not over what somebody else has written since', async () => {
      const note = { text: '' };
      const type = optimistic(
        function* (text) {
          note.text = yield answer([], text);
        },
        { apply: (change, text) => change(note, { text }) },
      );
      type('first');
      note.text = 'another note';
      await tick(30);
      expect(note.text).to.equal('another note');
    });

    it('and go back to it when a newer call fails, but never show it over one that has succeeded', async () => {
      const note = observable({ text: '', isSaved: false });
      const shown = seen(() => note.text);
      const type = (text) =>
        write(
          (change) => change(note, { text, isSaved: true }),
          (change) => change(note, { text: text.toUpperCase() }),
        );
      const calls = [...'abc'].map(type);
      await calls[1].succeed();
      await calls[0].succeed();
      await calls[2].fail();
      expect([shown, note.isSaved]).to.eql([['', 'a', 'b', 'c', 'B'], true]);
    });

    it('and keep the change and the result when confirm throws', async () => {
      const [reports, note] = [catchReports(), { text: '' }];
      const call = write(
        (change) => change(note, { text: 'a' }),
        () => JSON.parse(''),
      );
      expect([await call.succeed('ok'), note.text, reports.length]).to.eql(['ok', 'a', 1]);
    });
  });
});
