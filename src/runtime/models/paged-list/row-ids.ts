import { atOnce, misuse } from '../../support/errors';
import { keyOf, type Key } from '../../support/keys';
import { isFunction } from '../../support/values';

/** Computes the key that identifies each row of a list, from the list's `id` option: a property name or a function. */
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

  /** The key of each of these rows, or undefined if the list has no `id` option. */
  ofAll(entities: readonly T[]): Key[] | undefined {
    return this.option === undefined ? undefined : entities.map((entity) => this.of(entity));
  }
}
