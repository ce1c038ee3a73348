import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as underway from 'underway';
import plugin from 'underway/eslint';
import * as react from 'underway/react';
import { combinations, names } from './left-out';

const source = readdirSync(__dirname)
  .filter((file) => !/\.test\.|left-out/.test(file))
  .map((file) => readFileSync(join(__dirname, file), 'utf8'))
  .join('\n');

const isImported = (name, entry) => new RegExp(`import {[^}]*\\b${name}\\b[^}]*} from '${entry}'`).test(source);

function methodsOf(model) {
  const methods = [model, Object.getPrototypeOf(model)].flatMap((each) => Object.entries(Object.getOwnPropertyDescriptors(each)));
  return methods.filter(([name, { value }]) => typeof value === 'function' && name !== 'constructor').map(([name]) => name);
}

/** Whether each export and each method of a model is in the apps' code. */
function findUses() {
  const { command, PagedList, poll, resource } = underway;
  const load = async () => 1;
  const polling = poll(load, { every: Infinity });
  polling.stop();
  const models = [
    ['resource', resource(() => 1, load), 'detail|folder|read'],
    ['list', new PagedList(), 'list'],
    ['poll', polling, 'job'],
    ['command', command(load), 'write'],
  ];
  return Object.fromEntries([
    ...Object.keys(underway).map((name) => [name, isImported(name, 'underway')]),
    ...Object.keys(react).map((name) => [`react: ${name}`, isImported(name, 'underway/react')]),
    ...models.flatMap(([kind, model, holders]) =>
      methodsOf(model).map((name) => [`${kind}.${name}`, new RegExp(`\\b(${holders})\\.${name}(\\?\\.)?\\(`).test(source)]),
    ),
  ]);
}

describe('the alphabet of the generated apps @once', () => {
  it("has every export and every model's method, but for those that are listed as left out", () => {
    const uses = findUses();
    expect(uses).to.include({ drain: true, 'list.insert': true, 'resource.ensure': true, 'poll.stop': true });
    expect(Object.keys(uses).filter((name) => !uses[name])).to.have.members(Object.keys(names));
  });

  it('names only lint rules that exist', () => {
    const rules = Object.values(combinations).flatMap((text) => /lint rule (\S+)/.exec(text)?.[1] ?? []);
    expect(plugin.rules).to.include.keys(rules);
  });
});
