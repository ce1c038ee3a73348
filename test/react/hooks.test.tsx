import { expect } from 'chai';
import { JSDOM } from 'jsdom';
import { act, StrictMode, Suspense, useEffect } from 'react';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import sinon from 'sinon';
import {
  cancel,
  command,
  currentRun,
  debounce,
  dropWhileBusy,
  isBusy,
  mustFinish,
  own,
  poll,
  reset,
  trackAsync,
  trackFields,
} from 'underway/core';
import { useCancelOnUnmount, useInFlight, useIsBusy, useRunState, useViewModel } from 'underway/react';
import { delay, rejectionOf, tick, useClock } from '../support/helpers';

class Vm {
  @trackAsync({ key: (id) => ({ id }) }) load(id) {
    return Number.isNaN(id) ? Promise.reject(new Error()) : delay(10, `book ${id}`);
  }
}

describe('React hooks in StrictMode', () => {
  useClock();
  let container, root, vm;
  const render = (element) => act(() => root.render(<StrictMode>{element}</StrictMode>));
  const pass = (ms) => act(() => tick(ms));

  before(() => Object.assign(globalThis, { window: new JSDOM().window, IS_REACT_ACT_ENVIRONMENT: true }));
  after(() => delete globalThis.window);
  beforeEach(() => {
    vm = new Vm();
    container = window.document.createElement('div');
    root = createRoot(container);
  });
  afterEach(() => act(() => root.unmount()));

  function Status({ target }) {
    const { status, running, value } = useRunState(target, 'load');
    return `${status} ${running} ${value}`;
  }

  it("keep a row's bound commands up to date, and render no other row", async () => {
    const shared = { group: 'row', key: (id) => id };
    class Grid {
      @dropWhileBusy(shared) reject = command(async () => {});
      @dropWhileBusy(shared) approve = command(async () => {
        currentRun().progress(1, 2);
        throw await delay(10, 'refused');
      });
    }
    const [grid, rendered] = [new Grid(), new Set()];
    trackFields(grid);
    function Row({ id }) {
      useRunState(grid, 'approve', id);
      rendered.add(id);
      const { error, progress } = grid.approve.with(id);
      return `${[grid.reject.with(id).canExecute, progress?.done, error]} `;
    }
    render([1, 2].map((id) => <Row key={id} id={id} />));
    rendered.clear();
    act(() => void rejectionOf(grid.approve.execute(1)));
    expect(container.textContent).to.equal('false,1, true,, ');
    await pass(10);
    expect([container.textContent, [...rendered]]).to.eql(['true,1,refused true,, ', [1]]);
  });

  it('useRunState follows every change, also those with no event', async () => {
    const texts = [];
    render(<Status target={vm} />);
    for (const step of [() => void vm.load(1), () => tick(10), () => cancel(vm.load(2)), () => tick(10), () => reset(vm)]) {
      await act(async () => step());
      texts.push(container.textContent);
    }
    expect(texts).to.eql(['pending 1 undefined', 'success 0 book 1', 'success 1 book 1', 'success 0 book 1', 'idle 0 undefined']);
  });

  it('useRunState moves to another target', async () => {
    const other = new Vm();
    render(<Status target={vm} />);
    render(<Status target={other} />);
    act(() => void other.load(1));
    expect(container.textContent).to.equal('pending 1 undefined');
  });

  it('useRunState follows one key', async () => {
    const Row = ({ id }) => `${useRunState(vm, vm.load, { id }).status} `;
    render([1, 2].map((id) => <Row key={id} id={id} />));
    act(() => void vm.load(2));
    expect(container.textContent).to.equal('idle pending ');
    await pass(10);
    expect(container.textContent).to.equal('idle success ');
  });

  it('useIsBusy renders only the row whose key changed', async () => {
    const renders = [];
    function Row({ id }) {
      renders.push(id);
      return `${useIsBusy(vm, 'load', { id })} `;
    }
    render([1, 2].map((id) => <Row key={id} id={id} />));
    renders.length = 0;
    act(() => void vm.load(2));
    expect(container.textContent).to.equal('false true ');
    await pass(10);
    expect([container.textContent, renders.includes(1)]).to.eql(['false false ', false]);
  });

  it("useCancelOnUnmount ignores StrictMode's rehearsal, and cancels on a change of target and on unmount", async () => {
    function Page({ target }) {
      useCancelOnUnmount(target);
      useEffect(() => void target.load(2), [target]);
      return null;
    }
    const other = new Vm();
    vm.load(1);
    render(<Page target={vm} />);
    await pass(1);
    expect(isBusy(vm, 'load', { id: 1 })).to.equal(true);
    render(<Page target={other} />);
    expect([isBusy(vm), isBusy(other)]).to.eql([false, true]);
    render(null);
    expect(isBusy(other)).to.equal(false);
  });

  it('useCancelOnUnmount flushes a call that must finish, also of a wrapped function', async () => {
    const save = mustFinish(debounce(async () => 'saved', 1000));
    const Page = () => (useCancelOnUnmount(save), null);
    render(<Page />);
    const call = save();
    render(null);
    expect(await call).to.equal('saved');
  });

  it('useViewModel starts one poll, whatever StrictMode makes and rehearses, and none outlives the component', async () => {
    const request = sinon.spy();
    const Page = () => (useViewModel(() => ((vm = new Vm()), own(vm, poll(request, { every: 100 })), vm)), null);
    render(<Page />);
    await pass(250);
    render(null);
    await pass(1000);
    expect(request.callCount).to.equal(3);
  });

  for (const [history, before] of Object.entries({
    'no call': async () => {},
    'a value': (vm) => Promise.all([vm.load(1), tick(10)]),
    'a failure': (vm) => Promise.all([rejectionOf(vm.load(NaN)), tick(10)]),
    'a load that is underway': async (vm) => void vm.load(1),
  })) {
    it(`hydrates what the server rendered after ${history}, although a load has started since`, async () => {
      const Child = () => `${useIsBusy(vm)} ${JSON.stringify(useRunState(vm, 'load'))}`;
      const page = (
        <Suspense>
          <Child />
        </Suspense>
      );
      const host = window.document.createElement('div');
      await before(vm);
      host.innerHTML = renderToString(page);
      expect(host.textContent).to.include(
        history === 'a value' ? 'book 1' : history === 'a failure' ? '"status":"error"' : 'idle',
      );
      vm.load(2);
      const errors = [];
      const hydrated = await act(async () => hydrateRoot(host, page, { onRecoverableError: (error) => errors.push(error) }));
      expect([errors, host.textContent.startsWith('true {"status":"pending"')]).to.eql([[], true]);
      act(() => hydrated.unmount());
    });
  }

  describe('useInFlight', () => {
    let inFlight;
    function Form({ send }) {
      inFlight = useInFlight();
      return <button onClick={() => inFlight.run('save', send)}>{inFlight.isAlreadyInFlight('save') ? 'Saving' : 'Save'}</button>;
    }

    it('sends one request for a triple click in one tick', async () => {
      const send = sinon.spy(() => delay(10));
      render(<Form send={send} />);
      act(() => [1, 2, 3].forEach(() => container.firstChild.click()));
      expect([send.callCount, container.textContent]).to.eql([1, 'Saving']);
      await pass(10);
      expect(container.textContent).to.equal('Save');
    });

    it('gives a new isAlreadyInFlight when the keys change, for what is memoised on it, and keeps the rest', () => {
      render(<Form />);
      const first = inFlight;
      render(<Form />);
      expect(inFlight).to.equal(first);
      act(() => void first.addApiCall('a'));
      expect(Object.keys(first).filter((name) => inFlight[name] !== first[name])).to.eql(['isAlreadyInFlight']);
      expect(first.isAlreadyInFlight('a')).to.equal(true);
    });

    it('returns the keys in flight, in the same tick', () => {
      render(<Form />);
      const { addApiCall, removeApiCall, clearApiCalls, isAlreadyInFlight } = inFlight;
      act(() => {
        expect([addApiCall('a'), addApiCall(['b']), addApiCall('a'), isAlreadyInFlight(['b'])]).to.eql([
          ['a'],
          ['a', ['b']],
          ['a', ['b']],
          true,
        ]);
        expect([removeApiCall('a'), clearApiCalls()]).to.eql([[['b']], []]);
      });
    });

    it("frees the key after a failure, but not a newer run's key", async () => {
      render(<Form />);
      await act(() => rejectionOf(inFlight.run('save', () => JSON.parse(''))));
      expect(container.textContent).to.equal('Save');
      act(() => {
        inFlight.run('save', () => delay(10));
        inFlight.clearApiCalls();
        inFlight.run('save', () => delay(20));
      });
      await pass(10);
      expect(container.textContent).to.equal('Saving');
    });
  });
});

describe('React hooks on a server', () => {
  useClock();

  it('render the state without what is underway, and cancel nothing', () => {
    const vm = new Vm();
    function Page() {
      useCancelOnUnmount(vm);
      return `${useRunState(vm, 'load').status} ${useIsBusy(vm)} ${useInFlight().isAlreadyInFlight('a')}`;
    }
    vm.load(1);
    expect([renderToString(<Page />), isBusy(vm)]).to.eql(['idle false false', true]);
  });
});
