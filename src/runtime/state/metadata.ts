import * as polyfill from 'reflect-metadata/no-conflict';
import { isOnNextServer } from '../support/next';
import { isFunction, type AnyFunction } from '../support/values';

// An app's own polyfill stays in charge: reflect-metadata cannot take over from one that lacks some of its functions.
if (!Reflect.defineMetadata) {
  for (const [name, value] of Object.entries(polyfill)) {
    if (isFunction(value)) Object.defineProperty(Reflect, name, { value, writable: true, configurable: true });
  }
}

/** Jest gives it to every module. */
declare const jest: unknown;

const LOADED = Symbol.for('underway.loaded');
if (!(LOADED in globalThis)) Object.defineProperty(globalThis, LOADED, {});
// Next's server has a copy for server components and one for client components, which pass each other only data.
// Jest loads the one copy again after `jest.resetModules()`.
else if (!isOnNextServer() && typeof jest === 'undefined')
  console.warn('underway: two copies are loaded, and neither sees the calls of the other');

export function setMetadata(key: unknown, value: unknown, target: object): void {
  Reflect.defineMetadata(key, value, target);
}

export function copyMetadata(from: AnyFunction, to: AnyFunction): void {
  for (const key of Reflect.getOwnMetadataKeys?.(from) ?? []) setMetadata(key, Reflect.getOwnMetadata(key, from), to);
}
