import './frameworks/mobx/connect';

export * from './core';
export { resource } from './frameworks/mobx/resource/resource';
export type { Resource } from './frameworks/mobx/resource/resource-types';
