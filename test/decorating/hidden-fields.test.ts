import { expect } from 'chai';
import { command, dropWhileBusy, isBusy, trackAsyncNested, trackFields } from 'underway';
import { delay, takeStrays, useClock } from '../support/helpers';

describe('a command in a field that its decorators may not see', () => {
  useClock();
  let saves;
  const api = { save: () => delay(10, saves++) };

  /** Three clicks must save once, or else one warning must name the member and the cures. */
  async function expectGuardOrWarning(execute, label) {
    saves = 0;
    execute();
    const warnings = await takeStrays();
    execute();
    execute();
    if (saves === 1) return expect(warnings).to.eql([]);
    expect(warnings).to.have.length(1);
    expect(warnings[0][0])
      .to.include(label)
      .and.match(/useDefineForClassFields.*`accessor`.*trackFields\(this\)/);
  }

  it('is guarded, or warned of once by the first call', async () => {
    class Checkout {
      other = command(async () => 'undecorated');
      @trackAsyncNested() @dropWhileBusy() pay = command(() => api.save('pay'));
    }
    const vm = new Checkout();
    await vm.other.execute();
    expect(await takeStrays()).to.eql([]);
    await expectGuardOrWarning(() => vm.pay.execute(), 'Checkout.pay');
    new Checkout().pay.execute();
  });

  it('also when its function is written elsewhere', async () => {
    class Basket {
      @trackAsyncNested() @dropWhileBusy() send = command(api.save);
    }
    const vm = new Basket();
    command(api.save).execute();
    expect(await takeStrays()).to.eql([]);
    await expectGuardOrWarning(() => vm.send.execute(), 'Basket.send');
  });

  it('also when another instance of its class was met in time', async () => {
    class Line {
      @trackAsyncNested() @dropWhileBusy() remove = command({ execute: () => api.save('remove') });
    }
    const [met, unmet] = [new Line(), new Line()];
    isBusy(met);
    met.remove.execute();
    await expectGuardOrWarning(() => unmet.remove.execute(), 'Line.remove');
  });

  it('is not warned of in a class that works', async () => {
    class Working {
      @trackAsyncNested() @dropWhileBusy() save = command(api.save);
      other = command(api.save);
      constructor(meet) {
        meet(this);
      }
    }
    for (const vm of [new Working(isBusy), new Working(trackFields)]) Promise.all([vm.save.execute(), vm.other.execute()]);
    expect(await takeStrays()).to.eql([]);
  });
});
