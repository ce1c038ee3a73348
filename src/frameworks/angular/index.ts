import './connect';

export * from '../../core';
