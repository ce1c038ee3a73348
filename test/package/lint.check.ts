import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import underway from 'underway/eslint';
import { textOf } from '../docs/examples';
import { cases, settings } from '../eslint/cases';
import { consumer, run, tsc } from './app';

const write = (file, text) => writeFileSync(join(consumer(), file), text);
/** A linter that has found something exits with 1. */
const reportOf = (...args) => JSON.parse(spawnSync('npx', args, { cwd: consumer(), encoding: 'utf8', maxBuffer: 1e8 }).stdout);

/** Checks a linter's reports, as `[file, rule, line, column]`, against all the cases. */
function expectCases(reports) {
  cases.forEach(({ rule, title, places }, index) => {
    const own = reports.filter(([file, name]) => basename(file) === `${index}.ts` && name.includes(rule));
    expect(
      own.map(([, , line, column]) => `${line}:${column}`),
      `${rule}: ${title}`,
    ).to.have.members(places);
  });
}

describe('the packed lint rules', () => {
  before(() => {
    mkdirSync(join(consumer(), 'cases'));
    cases.forEach(({ code }, index) => write(`cases/${index}.ts`, code));
  });

  for (const [extension, head] of Object.entries({
    mjs: `import parser from '@typescript-eslint/parser'; import underway from 'underway/eslint'; export default`,
    cjs: `const parser = require('@typescript-eslint/parser'), underway = require('underway/eslint'); module.exports =`,
  })) {
    it(`give the same reports in ESLint 9, from a .${extension} file`, () => {
      write(
        `lint.${extension}`,
        `${head} [{ files: ['**/*.ts'], languageOptions: { parser }, settings: ${JSON.stringify(settings)} }, underway.configs.recommended];`,
      );
      expect(run(consumer(), 'npx', 'eslint', '--version')).to.match(/^v9\./);
      expectCases(
        reportOf('eslint', '-c', `lint.${extension}`, '-f', 'json', 'cases').flatMap(({ filePath, messages }) =>
          messages.map(({ ruleId, line, column }) => [filePath, ruleId, line, column]),
        ),
      );
    });
  }

  it("give the same reports in oxlint, with the manual's set-up", () => {
    const config = JSON.parse(textOf('docs/lint-rules.md').match(/{ "extends".*/)[0]);
    write('.oxlintrc.json', JSON.stringify({ ...config, settings }));
    const { diagnostics } = reportOf('oxlint', '-f', 'json', 'cases');
    expect(diagnostics.filter(({ code }) => !code)).to.eql([]);
    expectCases(diagnostics.map(({ filename, code, labels: [{ span }] }) => [filename, code, span.line, span.column]));

    const ours = diagnostics.filter(({ code }) => code.startsWith('underway('));
    const levels = ours.map(({ code, severity }) => [code.replace(/\((.*)\)/, '/$1'), severity.replace('warning', 'warn')]);
    expect(Object.fromEntries(levels)).to.eql(underway.configs.recommended.rules);
  });

  it("have types that fit ESLint's, under import and require", () => {
    const use = `import { defineConfig } from 'eslint/config'; defineConfig(underway.configs.recommended, { plugins: { underway } });`;
    write('config.mts', `import underway from 'underway/eslint'; ${use}`);
    write('config.cts', `import underway = require('underway/eslint'); ${use}`);
    tsc(6, 'config.mts', 'config.cts', '--noEmit', '--strict', '--module', 'nodenext');
  });

  it('load nothing but their own file', () => {
    expect(run(consumer(), process.execPath, '-p', `require('underway/eslint'); Object.keys(require.cache).length`)).to.equal(
      '1',
    );
  });
});
