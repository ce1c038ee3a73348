import { expect } from 'chai';
import { observable } from 'mobx';
import { optimistic, resource, stateOf, trackAsync } from 'underway';
import { takeStrays, useClock } from '../support/helpers';

describe('a write that nothing can observe', () => {
  useClock();

  it('warns once for a member that changes what nothing can observe', async () => {
    const warnings = [];
    console.warn = (text) => warnings.push(text);
    class Feed {
      @optimistic({ apply: (change, post) => change(post, { liked: true }) }) async like(_post) {}
    }
    await new Feed().like(observable({ liked: false }));
    await new Feed().like({ set liked(_value) {} });
    expect(warnings).to.eql([]);
    for (let count = 0; count < 2; count++) await new Feed().like({ liked: false });
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include("Feed.like has changed 'liked' of a plain object");
  });
});

describe('a change of what nothing can observe', () => {
  for (const where of ['resource', 'stateOf']) {
    it(`warns once of an array from ${where}`, async () => {
      class Shelf {
        books = resource(
          () => 1,
          () => this.load(),
        );
        @trackAsync() async load() {
          return ['a', 'b'];
        }
        @optimistic({
          apply(change, book) {
            change.remove(where === 'resource' ? this.books.value : stateOf(this, 'load').value, book);
          },
        })
        async remove(_book) {}
      }
      const shelf = new Shelf();
      await shelf.books.ensure();
      await Promise.all([shelf.remove('a'), shelf.remove('b')]);
      expect((await takeStrays()).map(String))
        .to.have.length(1)
        .and.match(/a plain array.*change\(read, update\)/);
    });
  }
});
