// Runs the suite with the MobX that MOBX names, such as `mobx6`. With NODE_ENV=production it loads its minified build.
const mobx = require(process.env.MOBX);
require.cache[require.resolve('mobx')] = require.cache[require.resolve(process.env.MOBX)];

exports.mochaHooks = {
  // React's production build has no `act`.
  beforeAll() {
    for (const suite of this.test.parent.suites)
      suite.pending ||= process.env.NODE_ENV === 'production' && /\.tsx$/.test(suite.file);
  },
};

// Under MobX 5, a test is reported as skipped once it calls a function that came with MobX 6.
if (!mobx.makeObservable) {
  let test;
  mobx.makeObservable = mobx.makeAutoObservable = () => test?.skip();
  mobx.flowResult = (call) => call;
  exports.mochaHooks.beforeEach = function () {
    test = this.currentTest;
  };
}

// MobX 5.15.0 warns of its own reads under this flag, for any computed value that reads another.
if (process.env.MOBX === 'mobx5-lowest') {
  const { configure } = mobx;
  mobx.configure = (options) => configure({ ...options, observableRequiresReaction: false });
}
