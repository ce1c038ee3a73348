// Runs the suite with MobX 6 in the place of MobX 7.
require('mobx6');
require.cache[require.resolve('mobx')] = require.cache[require.resolve('mobx6')];
