import { expect } from 'chai';
import { command, dispose, mustFinish, outcomeOf, trackAsyncNested, trackFields } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe("a dialog that holds its page's @mustFinish command", () => {
  useClock();

  class Page {
    @mustFinish() save = command(() => delay(10).then(() => Promise.reject(new Error('refused'))));
    constructor() {
      trackFields(this);
    }
  }
  class Dialog {
    @trackAsyncNested() save;
    constructor(page) {
      trackFields(this);
      this.save = page.save;
    }
  }

  it("leaves the save's true outcome to its caller, when it is disposed meanwhile", async () => {
    const page = new Page();
    const dialog = new Dialog(page);
    const saved = follow(outcomeOf(page.save.execute()));
    dispose(dialog);
    await tick(10);
    expect(saved.value.error?.message).to.equal('refused');
  });
});
