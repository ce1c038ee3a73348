// Mutation testing: npm run test:mutation. It takes over half an hour, so CI leaves it out.
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// A shorter pass of the property tests, since each surviving mutant costs a whole one.
process.env.RUNS ??= '40';

export default {
  plugins: [import.meta.resolve('@stryker-mutator/mocha-runner')],
  testRunner: 'mocha',
  mutate: [
    'src/runtime/{engine,state,must-finish,optimistic,policies,models,reads,selection,teardown}/**/*.ts',
    'src/frameworks/mobx/**/*.ts',
  ],
  ignorePatterns: ['dist', 'test/{apps,package,browser,bench,rewriter,tools,eslint}'],
  buildCommand: `node ${join(import.meta.dirname, 'compile.mjs').replaceAll(' ', '\\ ')}`,
  mochaOptions: {
    'no-config': true,
    require: ['test/support/hooks.js'],
    spec: [
      'test/!(apps|docs|eslint|generated|load|mutation|package|properties|rewriter|samples|testing|tools)/*.test.js',
      'test/properties/interleavings.test.js',
    ],
    ignore: [
      // Its warning comes once in a process, so it would fail on each later mutant and count as a kill.
      'test/errors/outcome-of-warning.test.js',
      // The code that compares keys is not mutated.
      'test/policies/keys.property.test.js',
    ],
    // The tests of great depth take seconds.
    grep: /^(?!.*(100,000 deep|any depth))/.source,
  },
  concurrency: 2,
  timeoutMS: 2500,
  // A mutant may leave the toolkit's own state broken, which would count against the next.
  maxTestRunnerReuse: 25,
  tempDirName: join(tmpdir(), 'underway-mutation'),
  reporters: ['clear-text', 'json', 'progress-append-only'],
  clearTextReporter: { reportTests: false, logTests: false, allowColor: false },
  jsonReporter: { fileName: join(tmpdir(), 'underway-mutation.json') },
  thresholds: { break: 85 },
};
