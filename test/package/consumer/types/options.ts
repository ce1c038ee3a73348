// Compiled, never run. Options that are kept in a constant of their exported type fit their function.
import * as u from 'underway';
import { runPhases, type RunPhasesOptions } from 'underway/load';

type Id = [id: number];
const key = (id: number) => id;

const common: u.PolicyOptions<Shelf, Id> = { key, scope: 'class' };
const batch: u.BatchOptions<Shelf, number> = { many: (ids) => ids.map((id) => id.toFixed()) };
const cache: u.CacheOptions<Shelf, Id> = { key, ttl: 1 };
const coalesce: u.CoalesceOptions<Shelf, Id> = { key };
const debounce: u.DebounceOptions<Shelf, Id> = { key, wait: 1 };
const dropWhileBusy: u.DropWhileBusyOptions<Shelf, Id> = { key, group: 'form' };
const jitter: u.JitterOptions<Shelf, Id> = { key, maxMs: 1 };
const latestOnly: u.LatestOnlyOptions<Shelf, Id> = { key, follow: true };
const limit: u.LimitOptions<Shelf, Id> = { key, concurrency: (shelf) => shelf.slots };
const mustFinish: u.MustFinishOptions<Shelf, Id> = { key };
const optimistic: u.OptimisticOptions<Shelf, Id> = { apply: (_change, id) => id.toFixed() };
const queueLatest: u.QueueLatestOptions<Shelf, Id> = { key, concurrency: 2 };
const rateLimit: u.RateLimitOptions<Shelf, Id> = { key, limit: 1, interval: 1 };
const retry: u.RetryOptions = { attempts: 5, scope: 'class' };
const throttle: u.ThrottleOptions<Shelf, Id> = { key, ms: 1 };
const timeout: u.TimeoutOptions<Shelf, Id> = { key: (id) => id.toFixed(), ms: 1 };

export class Shelf {
  slots = 2;

  @u.batch(batch)
  @u.cache(cache)
  @u.coalesce(coalesce)
  @u.coalesce(common)
  @u.debounce(debounce)
  @u.dropWhileBusy(dropWhileBusy)
  @u.jitter(jitter)
  @u.latestOnly(latestOnly)
  @u.limit(limit)
  @u.mustFinish(mustFinish)
  @u.optimistic(optimistic)
  @u.queueLatest(queueLatest)
  @u.rateLimit(rateLimit)
  @u.retry(retry)
  @u.throttle(throttle)
  @u.timeout(timeout)
  async load(_id: number) {}

  // @ts-expect-error the options are for a member that takes a number
  @u.timeout(timeout) async find(_title: string) {}
}

const load = async (id: number) => id;
u.retry(load, retry);

const command: u.CommandOptions<typeof load> = { execute: load, canExecute: (id) => id > 0 };
const list: u.PagedListOptions<{ id: number }> = { id: 'id' };
const poll: u.PollOptions<number> = { every: 1, until: (count) => count > 0 };
const resource: u.ResourceOptions<number> = { keepPrevious: true };
const loader: u.CreateLoaderOptions<number, string> = { keyOf: (text) => text.length };
const policy: u.DefinePolicyOptions = { name: 'mine', create: () => (_call, next) => next() };
const dispose: u.DisposeOptions = { timeout: 1 };
const drain: u.DrainOptions = { timeout: 1 };
const phases: RunPhasesOptions = { onProgress: ({ planned }) => planned };

u.command(command).with(1);
new u.PagedList(list);
u.poll(() => load(1), poll);
u.resource(() => 1, load, resource);
u.createLoader((ids: number[]) => ids.map(String), loader);
u.definePolicy(policy);
void u.dispose({}, dispose);
void u.drain({}, drain);
void runPhases([], load, phases);
