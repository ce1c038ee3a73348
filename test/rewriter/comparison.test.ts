import { expect } from 'chai';
import fc from 'fast-check';
import { cancel, whenIdle } from 'underway';
import { settings } from '../properties/settings';
import { bodies, surroundings } from './bodies';
import { IMPORT, load } from './helpers';

function classOf({ asAsync, asGenerator }) {
  const around = (body) => `($, a = 1) { const box = {}; try ${body} finally { $.log(a, this.n, Object.entries(box)); } }`;
  const { Vm } = load(`${IMPORT}
    class Base { twice(value) { return this.n + 2 * value; } }
    export class Vm extends Base {
      n = 0;
      #secret = 5;
      async native${around(asAsync)}
      @trackAsync({ swallowCancelationException: false }) *generator${around(asGenerator)}
      @stoppable() async method${around(asAsync)}
      @stoppable() arrow = async ${around(asAsync).replace(') {', ') => {')}
    }`);
  return Vm;
}

/** What the member does, how its call ends, and how many promises it was given. It is cancelled at the one numbered `cancelAt`. */
async function traceOf(Vm, member, { isExact = false, cancelAt = 0 }) {
  const vm = new Vm();
  let waits = 0;
  const stop = () => ($.log('cancel'), cancel(vm), $.log('cancelled'));
  const $ = surroundings({ isExact, onWait: () => ++waits === cancelAt && queueMicrotask(stop) });
  const outcome = await vm[member]($).then(
    (value) => `returned ${value}`,
    (error) => `threw ${error?.name ?? error}`,
  );
  await whenIdle(vm);
  $.isOver = true;
  return { trace: $.trace, outcome, waits };
}

describe('a random body, rewritten @once', function () {
  this.timeout(600_000);

  it('has the trace of the native one, to the microtask', () =>
    fc.assert(
      fc.asyncProperty(bodies, async (body) => {
        const Vm = classOf(body);
        const expected = await traceOf(Vm, 'native', { isExact: true });
        for (const member of ['method', 'arrow']) expect(await traceOf(Vm, member, { isExact: true }), member).to.eql(expected);
      }),
      settings(50),
    ));

  it('has the trace of the generator, when it is cancelled at each await in turn', async () => {
    let cancellations = 0;
    await fc.assert(
      fc.asyncProperty(bodies, async (body) => {
        const Vm = classOf(body);
        const { waits } = await traceOf(Vm, 'generator', {});
        for (let cancelAt = 1; cancelAt <= waits; cancelAt++, cancellations++) {
          const expected = await traceOf(Vm, 'generator', { cancelAt });
          expect(expected.outcome).to.equal('threw AbortError');
          for (const member of ['method', 'arrow'])
            expect(await traceOf(Vm, member, { cancelAt }), `${member} ${cancelAt}`).to.eql(expected);
        }
      }),
      settings(40),
    );
    expect(cancellations).to.be.above(100);
  });
});
