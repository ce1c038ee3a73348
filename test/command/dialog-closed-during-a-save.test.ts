import { expect } from 'chai';
import {
  command,
  currentRun,
  dispose,
  drain,
  handleErrors,
  mustFinish,
  outcomeOf,
  own,
  reset,
  trackAsync,
  trackAsyncNested,
  trackFields,
} from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';
import { make } from './kit';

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

describe("a page's command that must finish, and that a dialog holds", () => {
  useClock();

  it("takes the second save of a stopped body's cleanup, whose first has passed through the dialog", async () => {
    const [root, sent] = [{}, []];
    class Page {
      @mustFinish() save = command((text) => delay(10).then(() => sent.push(text)));
    }
    class Dialog {
      @trackAsyncNested() save = page.save;
    }
    const page = own(root, make(Page));
    own(root, make(Dialog));
    const edit = trackAsync(function* () {
      try {
        yield delay(100);
      } finally {
        yield page.save.execute('first');
        yield page.save.execute('second');
      }
    });
    own(root, edit)();
    reset(root);
    dispose(root);
    await tick(50);
    expect(sent).to.eql(['first', 'second']);
  });

  it('is refused aloud when it is executed as a drain times out', async () => {
    const [root, heard] = [{}, []];
    class Page {
      @mustFinish() save = command(() => currentRun().sleep(100));
    }
    class Dialog {
      @trackAsyncNested() save = page.save;
    }
    const page = own(root, make(Page));
    own(root, make(Dialog));
    handleErrors(root, (error) => heard.push(error.message));
    const edit = mustFinish(function* () {
      try {
        yield delay(100);
      } finally {
        page.save.execute();
      }
    });
    own(root, edit)();
    drain(root, { timeout: 10 });
    await tick(200);
    expect(heard.join()).to.match(/Page.save must finish/);
  });
});
