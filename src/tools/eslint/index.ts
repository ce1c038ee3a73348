import type { ESLint, Linter } from 'eslint';
import { captureBeforeAwait } from './rules/capture-before-await';
import { guardInnerCalls } from './rules/guard-inner-calls';
import { keyTheWrite } from './rules/key-the-write';
import { noCaughtCancellation } from './rules/no-caught-cancellation';
import { noSelfWait } from './rules/no-self-wait';
import { noStaleWrite } from './rules/no-stale-write';
import { noSwallowedStep } from './rules/no-swallowed-step';
import { ownTheModel } from './rules/own-the-model';
import { policyOrder } from './rules/policy-order';
import { returnTheWork } from './rules/return-the-work';
import { runBeforeAwait } from './rules/run-before-await';

const errors = {
  'no-stale-write': noStaleWrite,
  'no-caught-cancellation': noCaughtCancellation,
  'run-before-await': runBeforeAwait,
  'no-self-wait': noSelfWait,
  'return-the-work': returnTheWork,
};

const warnings = {
  'guard-inner-calls': guardInnerCalls,
  'key-the-write': keyTheWrite,
  'own-the-model': ownTheModel,
  'no-swallowed-step': noSwallowedStep,
  'capture-before-await': captureBeforeAwait,
  'policy-order': policyOrder,
};

const rules = { ...errors, ...warnings };

const recommended: Linter.Config = {
  name: 'underway/recommended',
  rules: Object.fromEntries(Object.keys(rules).map((name) => [`underway/${name}`, name in errors ? 'error' : 'warn'])),
};

const plugin: ESLint.Plugin & { configs: { recommended: Linter.Config } } = {
  meta: { name: 'underway' },
  // They are written against typescript-eslint's tree, which has decorators.
  rules: rules as unknown as ESLint.Plugin['rules'],
  configs: { recommended },
};
recommended.plugins = { underway: plugin };

export default plugin;
