// What a generator needs beyond `drive`, to stand for the `async` body that the build step made it from.
import { isGenerator } from '../engine/generator';
import { cancelPromise } from '../engine/promises';
import { hasMethod, isFunction, isObject, noop, show } from '../support/values';

export type Steps<T = unknown> = Generator<unknown, T, unknown>;
type Step = IteratorResult<unknown>;

/** Whether the step on the stack is the one in which a cancellation ends its body. */
let isStopping = false;

/** To `await` and `return` a generator is a value like any other, which `drive` would run. */
function asValue(step: Step): Step {
  if (isGenerator(step.value)) step.value = Promise.resolve(step.value);
  return step;
}

/** The steps of a rewritten body, for `yield*`. */
export class AsyncSteps {
  constructor(private readonly body: Steps) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(value: unknown): Step {
    return asValue(this.body.next(value));
  }

  throw(error: unknown): Step {
    return asValue(this.body.throw(error));
  }

  return(): Step {
    const wasStopping = isStopping;
    isStopping = true;
    try {
      return asValue(this.body.return(undefined));
    } finally {
      isStopping = wasStopping;
    }
  }
}

interface AnyIterator {
  next(): unknown;
  return?(): unknown;
}

function checked(step: unknown): Step {
  if (!isObject(step)) throw new TypeError(`Iterator result ${show(step)} is not an object`);
  return step as Step;
}

/** What the language makes of a plain iterator in `for await`, with the same number of microtasks. */
function fromSync(iterator: AnyIterator): AnyIterator {
  function unwrap(take: () => unknown): Promise<unknown> {
    try {
      const { done, value } = checked(take());
      const step = Promise.resolve(value).then((value) => ({ done, value }));
      return Object.assign(step, { cancel: () => cancelPromise(value) });
    } catch (error) {
      return Promise.reject(error);
    }
  }
  return {
    next: () => unwrap(() => iterator.next()),
    return: () => (iterator.return ? unwrap(() => iterator.return!()) : Promise.resolve({ done: true })),
  };
}

/** One execution of a `for await` loop. */
export class AsyncLoop {
  value: unknown = undefined;
  /** Set when an error leaves the loop. It wins over one from closing the iterator. */
  hasFailed = false;
  /** An iterator that has ended or failed by itself is not closed. */
  private isOpen = true;
  private readonly iterator: AnyIterator;

  constructor(source: unknown) {
    const open = (source as Partial<AsyncIterable<unknown>> | undefined)?.[Symbol.asyncIterator];
    if (isFunction(open)) this.iterator = open.call(source) as AnyIterator;
    else if (hasMethod(source, Symbol.iterator)) this.iterator = fromSync(source[Symbol.iterator]() as AnyIterator);
    else throw new TypeError(`for await: ${show(source)} is not async iterable`);
  }

  /** Returns whether there is a next `value`. */
  *advance(): Steps<boolean> {
    try {
      const step = checked(yield this.iterator.next());
      if (step.done) this.isOpen = false;
      else this.value = step.value;
      return this.isOpen;
    } catch (error) {
      this.isOpen = false;
      throw error;
    }
  }

  *close(): Steps<void> {
    if (!this.isOpen || !this.iterator.return) return;
    // An async generator answers only after its pending `next`, which may never come, and outer `finally` blocks are due now.
    const isAbandoned = isStopping;
    try {
      const closing = this.iterator.return();
      if (isAbandoned) Promise.resolve(closing).catch(noop);
      else checked(yield closing);
    } catch (error) {
      if (!this.hasFailed && !isAbandoned) throw error;
    }
  }
}
