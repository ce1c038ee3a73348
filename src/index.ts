import './frameworks/mobx/connect';

export * from './core';
export { resource } from './frameworks/mobx/resource/resource';
export type { Resource, ResourceOptions } from './frameworks/mobx/resource/resource-types';
