import './mobx/connect';

export * from './core';
