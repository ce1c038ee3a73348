import { expect } from 'chai';
import underway from 'underway/eslint';
import { cases, settings } from './cases';
import { lint } from './lint';

for (const name of Object.keys(underway.rules)) {
  describe(`the lint rule ${name} @once`, () => {
    for (const { title, code, places } of cases.filter(({ rule }) => rule === name)) {
      it(`${places.length ? 'reports' : 'passes'} ${title}`, () => {
        const messages = lint(code, { rule: name, settings });
        expect(
          messages.map(({ line, column }) => `${line}:${column}`),
          messages[0]?.message,
        ).to.eql(places);
      });
    }
  });
}
