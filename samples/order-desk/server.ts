import { randomUUID } from 'node:crypto';
import type { RequestListener } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Order } from './api';

const CREDIT_LIMIT = 5000;
const SAMPLES = { 'Harbour Books': 420, 'Linden Library': 1280, 'Paper Lantern': 7600, 'Quill & Co': 95 };

/** The order API, with four orders for each name that signs in. Each request waits for `pause`, and fails if that does. */
export function orderServer(
  pause: (route: string, user?: string, id?: number) => Promise<void> = () => sleep(800),
): RequestListener {
  const users = new Map<string | undefined, string>();
  const desks = new Map<string | undefined, Order[]>();
  let lastId = 100;

  function signIn(name: string) {
    const token = randomUUID();
    const newOrder = ([customer, total]: [string, number]): Order => ({
      id: ++lastId,
      customer,
      total,
      status: 'pending',
      note: '',
    });
    users.set(token, name);
    if (!desks.has(name)) desks.set(name, Object.entries(SAMPLES).map(newOrder));
    return token;
  }

  function answer(route: string, orders: Order[] | undefined, { id, note = '' }: Partial<Order>) {
    if (!orders) throw new Error('Sign in first');
    if (route === 'orders') return orders;
    const order = orders.find((each) => each.id === id);
    if (!order) throw new Error(`You have no order ${id}`);
    if (route === 'export') return [id, order.customer, order.total, order.status].join();
    if (route === 'note') return Object.assign(order, { note });
    if (order.status !== 'pending') throw new Error(`Order ${id} is ${order.status} already`);
    if (route === 'reject') return Object.assign(order, { status: 'rejected' });
    if (route !== 'approve') throw new Error('No such route');
    if (order.total > CREDIT_LIMIT) throw new Error(`Order ${id} is over the credit limit`);
    return Object.assign(order, { status: 'approved' });
  }

  return async (request, response) => {
    const route = request.url?.slice(1) ?? '';
    const user = users.get(request.headers.authorization);
    try {
      const body = JSON.parse(await text(request));
      await pause(route, user, body.id);
      response.end(JSON.stringify(route === 'sign-in' ? signIn(body.name) : answer(route, desks.get(user), body)));
    } catch (error) {
      response.writeHead(400).end(error instanceof Error ? error.message : 'The request has failed');
    }
  };
}
