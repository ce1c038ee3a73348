import { lent } from '../reactive/framework';
import { entryOf, rawOf } from '../support/values';

/** The value of a property that does not exist. */
const ABSENT = Symbol();
const histories = new WeakMap<object, Map<PropertyKey, History>>();

/** The unconfirmed changes to one property of one object, whichever calls made them. */
class History {
  /** Oldest first. */
  private readonly changes: { value: unknown }[] = [];
  /** What the property goes back to with none of them. */
  private base: unknown;
  private shown: unknown;
  private isOverwritten = true;
  private open = 0;
  private readonly stopListening: (() => void) | undefined;

  constructor(
    private readonly object: Record<PropertyKey, unknown>,
    private readonly name: PropertyKey,
    private readonly onClose: () => void,
  ) {
    // Where the framework tells of writes, one of the very value that shows is noticed too.
    this.stopListening = lent.intercept?.(object, name, (value) => ((this.isOverwritten = true), value));
  }

  /** Shows a value. Returns the function that ends the change, as kept or as undone. */
  add(value: unknown): (isKept: boolean) => void {
    const change = { value };
    const end = (isKept: boolean): void => this.end(change, isKept);
    this.open++;
    try {
      this.yieldToOthers();
      this.show(value);
    } catch (error) {
      end(false);
      throw error;
    }
    // As it was stored, which may be an observable copy.
    change.value = this.shown;
    this.changes.push(change);
    return end;
  }

  private end(change: { value: unknown }, isKept: boolean): void {
    const { changes } = this;
    if (!--this.open) {
      this.stopListening?.();
      this.onClose();
    }
    this.yieldToOthers();
    const index = changes.indexOf(change);
    if (index < 0) return;
    if (isKept) this.base = changes.splice(0, index + 1)[index].value;
    else changes.splice(index, 1);
    if (!isKept && index === changes.length) this.show(index ? changes[index - 1].value : this.base);
  }

  /** If anyone else has written the property, that stands, and the changes so far are no longer undone. */
  private yieldToOthers(): void {
    const current = this.read();
    if (!this.isOverwritten && Object.is(current, this.shown)) return;
    this.changes.length = 0;
    this.base = this.shown = current;
    this.isOverwritten = false;
  }

  private show(value: unknown): void {
    if (value === ABSENT) delete this.object[this.name];
    else this.object[this.name] = value;
    this.shown = this.read();
    this.isOverwritten = false;
  }

  private read(): unknown {
    return this.name in this.object ? this.object[this.name] : ABSENT;
  }
}

/** Sets a property for now. Returns the function that ends the change, as kept or as undone. */
export function changeProperty(object: object, name: PropertyKey, value: unknown): (isKept: boolean) => void {
  const byName = entryOf(histories, rawOf(object), () => new Map<PropertyKey, History>());
  return entryOf(byName, name, () => new History(object as Record<PropertyKey, unknown>, name, () => byName.delete(name))).add(
    value,
  );
}
