import type { ESLint, Linter } from 'eslint';
import { noCaughtCancellation } from './rules/no-caught-cancellation';
import { noSelfWait } from './rules/no-self-wait';
import { noStaleWrite } from './rules/no-stale-write';
import { returnTheWork } from './rules/return-the-work';
import { runBeforeAwait } from './rules/run-before-await';

const rules = {
  'no-stale-write': noStaleWrite,
  'no-caught-cancellation': noCaughtCancellation,
  'run-before-await': runBeforeAwait,
  'no-self-wait': noSelfWait,
  'return-the-work': returnTheWork,
};

const recommended: Linter.Config = {
  name: 'underway/recommended',
  rules: Object.fromEntries(Object.keys(rules).map((name) => [`underway/${name}`, 'error'])),
};

const plugin: ESLint.Plugin & { configs: { recommended: Linter.Config } } = {
  meta: { name: 'underway' },
  // They are written against typescript-eslint's tree, which has decorators.
  rules: rules as unknown as ESLint.Plugin['rules'],
  configs: { recommended },
};
recommended.plugins = { underway: plugin };

export default plugin;
