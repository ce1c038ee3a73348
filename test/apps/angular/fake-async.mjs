// Prints what starts, and when, under Angular's own fakeAsync.
import 'zone.js/node';
import 'zone.js/testing';
import '@angular/compiler';
import { NgZone } from '@angular/core';
import { fakeAsync, tick } from '@angular/core/testing';
import { debounce, poll, rateLimit, throttle } from 'underway/angular';

function startsOf(scenario) {
  const { Zone } = globalThis;
  const starts = [];
  const test = fakeAsync(() => {
    const begin = Date.now();
    scenario((id) => void starts.push(`${id}@${Math.round((Date.now() - begin) / 20) * 20}`));
  });
  Zone.current.fork(new Zone.ProxyZoneSpec()).run(test);
  return starts.join(' ');
}

function callEvery(ms, fn, ids) {
  for (const id of ids) {
    fn(id);
    tick(ms);
  }
  tick(1000);
}

const results = {
  rateLimit: startsOf((work) => callEvery(0, rateLimit(work, { limit: 1, interval: 1000 }), 'ab')),
  throttle: startsOf((work) => callEvery(400, throttle(work, 1000), 'abcd')),
  maxWait: startsOf((work) => callEvery(400, debounce(work, { wait: 500, maxWait: 1000 }), 'abcd')),
  // By the manual's line for exact times.
  exact: startsOf((work) => {
    performance.now = () => Date.now();
    callEvery(400, throttle(work, 1000), 'abcd');
    delete performance.now;
  }),
  poll: startsOf((work) => {
    const { stop } = new NgZone({}).run(() => poll(() => work('p'), { every: 1000 }));
    tick(2000);
    stop();
  }),
};
console.log(JSON.stringify(results));
