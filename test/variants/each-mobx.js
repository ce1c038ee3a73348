// Runs the suite with the lowest and the newest MobX of each major version, in development and in production.
const { execFileSync } = require('node:child_process');

for (const MOBX of ['mobx5-lowest', 'mobx5', 'mobx6-lowest', 'mobx6', 'mobx7-lowest', 'mobx']) {
  for (const NODE_ENV of ['development', 'production']) {
    console.log(`MobX ${require(`${MOBX}/package.json`).version}, ${NODE_ENV}`);
    const args = [require.resolve('mocha/bin/mocha.js'), '--require', 'test/variants/mobx.js', '--grep', '@once', '--invert'];
    execFileSync(process.execPath, args, { env: { ...process.env, MOBX, NODE_ENV }, stdio: 'inherit' });
  }
}
