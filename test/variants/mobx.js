// Runs the suite with the MobX that MOBX names, such as `mobx6`. With NODE_ENV=production it loads its minified build.
require(process.env.MOBX);
require.cache[require.resolve('mobx')] = require.cache[require.resolve(process.env.MOBX)];
