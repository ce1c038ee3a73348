import { expect } from 'chai';
import { command, debounce, dispose, dropWhileBusy, isBusy, mustFinish, outcomeOf, own, stateOf } from 'underway';
import { trackAsyncNested, trackFields } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';
import { make } from './kit';

describe('a command in the fields of several targets', () => {
  useClock();
  let runs;
  beforeEach(() => (runs = 0));
  const execute = () => delay(10, ++runs);

  class Page {
    @trackAsyncNested() @dropWhileBusy({ key: (id) => id }) save = command(execute);
  }
  class Dialog {
    @trackAsyncNested() save;
    constructor(save) {
      this.save = save;
      trackFields(this);
    }
  }

  async function resultOf(save) {
    const call = follow(save.execute());
    await tick(10);
    return call.value;
  }

  for (const [kind, create] of Object.entries({
    "a page's decorated field": () => make(Page).save,
    'an owner': () => own({}, command(execute)),
    'a button that has read it': () => [command(execute)].find((save) => save.canExecute),
  })) {
    it(`goes on working for ${kind} after a dialog is disposed`, async () => {
      const save = create();
      const [first, second] = [new Dialog(save), new Dialog(save)];
      await dispose(first);
      expect([save.canExecute, await resultOf(second.save), stateOf(second, 'save').value]).to.eql([true, 1, 1]);
      await dispose(second);
      expect([save.canExecute, await resultOf(save), stateOf(second, 'save').value]).to.eql([true, 2, 1]);
    });
  }

  it('is refused, and disabled, once the page that it was made for is disposed', async () => {
    const page = make(Page);
    const { save } = new Dialog(page.save);
    await dispose(page);
    expect([save.canExecute, await resultOf(save), runs]).to.eql([false, undefined, 0]);
  });

  it('keeps the decorators of a view-model that also owns it, while that is being disposed', async () => {
    class Editor {
      @mustFinish() @dropWhileBusy() save = own(this, command(execute));
    }
    const editor = make(Editor);
    editor.save.execute();
    dispose(editor);
    expect(await outcomeOf(editor.save.execute())).to.eql({ status: 'cancelled', reason: 'dropped' });
  });

  it("goes by the page's key while a dialog holds it", () => {
    const { save } = new Dialog(make(Page).save);
    save.with(1).execute();
    expect([save.with(1).canExecute, save.with(2).canExecute]).to.eql([false, true]);
  });

  it("cancels a call that a dialog's policy holds back", async () => {
    class Slow {
      @debounce(5) save = make(Page).save;
    }
    const { save } = make(Slow);
    save.execute();
    save.cancel();
    await tick(20);
    expect(runs).to.equal(0);
  });

  it('runs at once through 5,000 holders, can be cancelled, and runs after they are disposed', async () => {
    const page = make(Page);
    const dialogs = Array.from({ length: 5000 }, () => new Dialog(page.save));
    const call = follow(page.save.execute());
    expect([runs, isBusy(page), dialogs.every((dialog) => isBusy(dialog))]).to.eql([1, true, true]);
    await tick(10);
    expect(call.value).to.equal(1);

    page.save.execute();
    page.save.cancel();
    expect([runs, isBusy(page)]).to.eql([2, false]);

    dialogs.forEach(dispose);
    expect(await resultOf(page.save)).to.equal(3);
  });
});
