/** One decorator that stands for several, the first on top. */
export const stacked = (decorators) => (prototype, name, descriptor) =>
  decorators.reduceRight((below, decorator) => decorator(prototype, name, below), descriptor);
