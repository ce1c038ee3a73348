import { expect } from 'chai';
import { JSDOM } from 'jsdom';
import { act, Activity, StrictMode, Suspense, useLayoutEffect } from 'react';
import { createRoot } from 'react-dom/client';
import { command, dispose, dropWhileBusy, isBusy, own, trackAsyncNested, trackFields } from 'underway';
import { useViewModel } from 'underway/react';
import { delay, tick, useClock } from '../support/helpers';

describe("a dialog from useViewModel that holds its page's command", () => {
  useClock();
  let container, root, page, dialog, passed;

  class Page {
    @dropWhileBusy({ key: (id) => id }) save = command((_id?) => delay(10));
    plain = command(() => delay(10));
    constructor() {
      trackFields(this);
    }
  }
  class DialogVm {
    @trackAsyncNested({ onExecutionStart: () => void passed++ }) @dropWhileBusy() ok;
    constructor(ok) {
      trackFields(this);
      this.ok = ok;
    }
  }

  function Dialog({ make = (): object => new DialogVm(page.save), children = (_vm) => null }) {
    return children((dialog = useViewModel(make)));
  }

  async function render(children) {
    await act(async () => root.render(<StrictMode>{children}</StrictMode>));
    await act(() => tick());
  }

  /** How many dialogs one call passes through. */
  async function holders(execute = page.save.execute) {
    passed = 0;
    await act(() => Promise.all([execute(), tick(10)]));
    return passed;
  }

  before(() => Object.assign(globalThis, { window: new JSDOM().window, IS_REACT_ACT_ENVIRONMENT: true }));
  after(() => delete globalThis.window);
  beforeEach(() => {
    page = new Page();
    root = createRoot((container = window.document.createElement('div')));
  });
  afterEach(() => act(() => root.unmount()));

  for (const [kind, make] of Object.entries({
    itself: () => new DialogVm(page.save),
    'in a part that it owns': () => {
      const vm = {};
      own(vm, new DialogVm(page.save));
      return vm;
    },
  })) {
    it(`lets go at each unmount of what it holds ${kind}`, async () => {
      const counts = [];
      for (const isOpen of [true, false, true, false]) {
        await render(isOpen && <Dialog make={make} />);
        counts.push(await holders());
      }
      expect(counts).to.eql([1, 0, 1, 0]);
    });
  }

  it('holds nothing for a render that React discards', async () => {
    const never = new Promise(() => {});
    const suspend = () => {
      throw never;
    };
    await render(
      <Suspense>
        <Dialog>{suspend}</Dialog>
      </Suspense>,
    );
    expect(await holders()).to.equal(0);
  });

  it('holds only while it is visible, also when two dialogs come back in another order', async () => {
    const counts = [];
    for (const modes of ['hh', 'vv', 'hv', 'vv', 'hh', 'hv', 'vv']) {
      await render(
        [...modes].map((mode, key) => (
          <Activity key={key} mode={mode === 'v' ? 'visible' : 'hidden'}>
            <Dialog />
          </Activity>
        )),
      );
      counts.push(await holders());
    }
    expect(counts).to.eql([0, 2, 1, 2, 0, 1, 2]);
  });

  it('holds while any component shows a shared view-model, and again at its next mount, unless it is disposed', async () => {
    const shared = new DialogVm(page.save);
    const counts = [];
    for (const keys of [[1, 2], [2], [], [3], [], ['disposed']]) {
      if (keys[0] === 'disposed') await dispose(shared);
      await render(keys.map((key) => <Dialog key={key} make={() => shared} />));
      counts.push(await holders());
    }
    expect(counts).to.eql([1, 1, 0, 1, 0, 0]);
  });

  it("applies its decorators to the `execute` of its first render, in a child's layout effect and in a clean-up", async () => {
    function Child({ execute }) {
      useLayoutEffect(() => {
        execute();
        return () => void execute();
      }, []);
      return null;
    }
    await render(<Dialog>{(vm) => <Child execute={vm.ok.execute} />}</Dialog>);
    expect(isBusy(dialog)).to.equal(true);
    await tick(10);
    passed = 0;
    await render(null);
    expect(passed).to.equal(1);
  });

  it("disables its button by its own policy, for another row's call", async function () {
    // The installed mobx-react-lite refuses to load with MobX 5 or 6.
    if (/^mobx[56]/.test(process.env.MOBX)) this.skip();
    const { observer } = require('mobx-react-lite');
    const Button = observer(({ vm }: { vm }) => <button disabled={!vm.ok.with(1).canExecute} />);
    await render(<Dialog>{(vm) => <Button vm={vm} />}</Dialog>);
    await act(async () => void page.save.execute(2));
    expect(container.querySelector('button').disabled).to.equal(true);
  });

  it('also lets go of a command that the page has never decorated, owned or read', async () => {
    await render(<Dialog make={() => new DialogVm(page.plain)} />);
    await dispose(dialog);
    expect([page.plain.canExecute, await holders(page.plain.execute)]).to.eql([true, 0]);
  });

  it('keeps a command that the function has made, even one that was read first', async () => {
    const make = () => new DialogVm([command(() => delay(10))].find(({ canExecute }) => canExecute));
    await render(<Dialog make={make} />);
    await render(null);
    expect(await holders(dialog.ok.execute)).to.equal(1);
  });
});
