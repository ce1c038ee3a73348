// Shows that the property tests can fail: plants one bug at a time in a copy of the source.
import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { newFolder, root } from '../package/app';

const bugs = [
  ['a limit lets one more through', 'policies/limit.ts', 'taken + ahead <', 'taken + ahead <=', 'any stack'],
  ['a slot is freed before the real end', 'policies/limit.ts', 'job.onEnd = free', 'job.onSettle = free', 'any stack'],
  ['a rate window is too short', 'policies/rate-limit.ts', 'interval - (now()', 'interval / 2 - (now()', 'any stack'],
  ['a deadline outlives its call', 'policies/timeout.ts', 'job.onSettle = after', 'after', 'any stack'],
  ['all instances share a policy', 'decorating/policy-decorator.ts', "options.scope === 'class' ?", 'true ?', 'any stack'],
  ['a call can end before it is announced', 'engine/call.ts', "if (this.phase === 'announcing')", 'if (false)', 'any stack'],
  ['a cancellation goes unhandled', 'engine/call.ts', 'this.promise.catch(noop)', 'noop()', 'any stack'],
  [
    'a cache keeps the result of other arguments',
    'policies/parts/flights.ts',
    'if (!isSound) home.remove(this);',
    '',
    'any stack',
  ],
  ['unknown work frees its slot early', 'engine/handover.ts', 'this.waitOut(run);', '', 'any stack'],
  [
    'a failure of another key is hidden',
    'state/ledger.ts',
    'call.id < peers.outcomeId',
    'call.id < this.outcomeId || !(this.outcomeId = call.id)',
    'any stack',
  ],
  ['strings lose their length in a key', 'support/keys.ts', '${value.length}:', '', 'key equality'],
  ['a removal does not step back', 'models/paged-list/rows.ts', 'this.offset - 1', 'this.offset', 'against a model'],
];

describe('the property tests notice when', () => {
  for (const [bug, file, right, wrong, suite] of bugs) {
    it(bug, () => {
      const copy = newFolder();
      for (const part of ['src', 'test', 'docs', 'package.json', 'tsconfig.json', '.mocharc.json'])
        cpSync(join(root, part), join(copy, part), { recursive: true });
      symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction');
      const path = join(copy, 'src', file);
      expect(readFileSync(path, 'utf8')).to.include(right);
      writeFileSync(path, readFileSync(path, 'utf8').replace(right, wrong));
      const { stdout, stderr } = spawnSync(process.execPath, [require.resolve('mocha/bin/mocha.js'), '--bail', '--grep', suite], {
        cwd: copy,
        encoding: 'utf8',
      });
      expect(stdout, stderr).to.match(/Property failed|stray output/);
    });
  }
});
