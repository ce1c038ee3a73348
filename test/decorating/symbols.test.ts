import { expect } from 'chai';
import { isBusy, latestOnly } from 'underway';

describe('a method named by a symbol', () => {
  it('is tracked under that symbol', async () => {
    const name = Symbol('load');
    class Vm {
      @latestOnly async [name]() {}
    }
    const vm = new Vm();
    const call = vm[name]();
    expect(isBusy(vm, name)).to.equal(true);
    expect(() => isBusy(vm, Symbol('other'))).to.throw(TypeError, 'Vm.Symbol(other) is not a decorated member');
    await call;
  });
});
