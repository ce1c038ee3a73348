/** Its constructor returns the given object, so a subclass puts its private fields on that object, where nobody else sees them. */
export class AddFields {
  constructor(object: object) {
    return object;
  }
}
