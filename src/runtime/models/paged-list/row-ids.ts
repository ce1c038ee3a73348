import { atOnce, misuse } from '../../support/errors';
import { keyOf, type Key } from '../../support/keys';
import { isFunction } from '../../support/values';

/** Gives the key by which a list knows each row, from its `id` option. */
export class RowIds<T> {
  constructor(private readonly option: ((entity: T) => unknown) | keyof T | undefined) {}

  keyOf(id: unknown): Key {
    if (this.option === undefined) misuse('PagedList', 'insert, update and remove need the `id` option');
    return keyOf(id ?? misuse('PagedList', 'a row has no id'), 'PagedList');
  }

  of(entity: T): Key {
    const { option } = this;
    return this.keyOf(isFunction(option) ? atOnce('PagedList', 'id', option(entity)) : entity?.[option as keyof T]);
  }

  /** Undefined for a list with no `id` option. */
  ofAll(entities: readonly T[]): Key[] | undefined {
    return this.option === undefined ? undefined : entities.map((entity) => this.of(entity));
  }
}
