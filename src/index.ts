import './mobx/connect';

export * from './core';
export { resource, type Resource } from './mobx/resource';
