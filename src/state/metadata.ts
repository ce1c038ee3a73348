import * as polyfill from 'reflect-metadata/no-conflict';
import { isFunction, type AnyFunction } from '../support/values';

// An app's own polyfill stays in charge: reflect-metadata cannot take over from one that lacks some of its functions.
if (!Reflect.defineMetadata) {
  for (const [name, value] of Object.entries(polyfill)) {
    if (isFunction(value)) Object.defineProperty(Reflect, name, { value, writable: true, configurable: true });
  }
}

const LOADED = Symbol.for('underway.loaded');
if (LOADED in globalThis) console.warn('underway: two copies are loaded, and neither sees the calls of the other');
else Object.defineProperty(globalThis, LOADED, { value: true });

export function setMetadata(key: unknown, value: unknown, target: object): void {
  Reflect.defineMetadata(key, value, target);
}

export function copyMetadata(from: AnyFunction, to: AnyFunction): void {
  for (const key of Reflect.getOwnMetadataKeys?.(from) ?? []) setMetadata(key, Reflect.getOwnMetadata(key, from), to);
}
