import './mobx/connect';

export * from './core';
export { resource } from './mobx/resource';
export type { Resource } from './mobx/resource-types';
