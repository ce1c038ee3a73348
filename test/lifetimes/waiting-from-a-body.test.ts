import { expect } from 'chai';
import { cancel, debounce, dispose, flush, isBusy, limit, mustFinish, trackAsync, whenIdle } from 'underway';
import { delay, follow, now, tick, useClock } from '../support/helpers';

describe('a wait that a body asks for', () => {
  useClock();

  for (const [name, wait] of Object.entries({ flush, whenIdle, dispose })) {
    it(`${name} leaves out that body, its callers and the calls queued behind it, and waits for the rest`, async () => {
      const log = [];
      class Editor {
        @mustFinish() @debounce(5) async save() {
          await delay(10);
          log.push('saved');
        }
        @mustFinish() @limit(1) *publish(text) {
          yield null;
          yield this.settle();
          log.push(text);
        }
        @mustFinish() async settle() {
          await wait(this);
        }
      }
      const editor = new Editor();
      Promise.all([editor.save(), editor.publish('a'), editor.publish('b')]);
      await tick(20);
      expect([log, isBusy(editor)]).to.eql([['saved', 'a', 'b'], false]);
    });
  }

  for (const [name, wait] of Object.entries({ flush, whenIdle })) {
    it(`${name} leaves out the bodies that wait for this one, of other keys or members`, async () => {
      const log = [];
      class Editor {
        @debounce(5) load() {
          return delay(10).then(() => log.push('loaded'));
        }
        @debounce({ wait: 5, key: (id) => id }) async save(id) {
          await wait(this);
          log.push(id);
        }
        @debounce(5) async publish() {
          await wait(this);
          log.push('published');
        }
      }
      const editor = new Editor();
      Promise.all([editor.load(), editor.save('a'), editor.save('b'), editor.publish()]);
      await tick(20);
      expect([log[0], log.length, isBusy(editor)]).to.eql(['loaded', 4, false]);
    });
  }

  it('whenIdle still waits for a cancelled body of the same member', async () => {
    const load = trackAsync(async (waits) => (waits ? (await whenIdle(load), now()) : delay(10)));
    load(false);
    cancel(load);
    const call = follow(load(true));
    await tick(10);
    expect(call.value).to.equal(10);
  });
});
