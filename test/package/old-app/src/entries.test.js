/* global expect, jest */
const { exports: entries } = require('underway/package.json');

/** These need a newer framework, or are for tools, which Node loads. */
const NOT_FOR_TESTS = /react|angular|plugin|loader|babel|jest|register/;

test.each(Object.keys(entries).map((path) => path.replace('.', 'underway')))('%s is found', (entry) => {
  expect(NOT_FOR_TESTS.test(entry) ? require.resolve(entry) : require(entry)).toBeTruthy();
});

test('the entries share one state', async () => {
  const load = require('underway/core').trackAsync(async () => {});
  const flags = [];
  require('mobx').autorun(() => flags.push(require('underway').isBusy(load)));
  await load();
  expect(flags).toEqual([false, true, false]);
});

test('underway/react refuses React 17', () => {
  expect(() => require('underway/react')).toThrow('underway/react: it needs React 18 or later, not 17.');
});

test('resetModules makes no second copy', () => {
  const warn = jest.spyOn(console, 'warn');
  const first = require('underway');
  jest.resetModules();
  expect(require('underway')).not.toBe(first);
  expect(warn).not.toHaveBeenCalled();
});
