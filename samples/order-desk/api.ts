export interface Order {
  id: number;
  customer: string;
  total: number;
  status: 'pending' | 'approved' | 'rejected';
  note: string;
}

export type Api = ReturnType<typeof createApi>;

/** A plain `fetch` client for one user. It knows nothing of the toolkit. */
export function createApi(address: string, token = '') {
  async function post<T>(route: string, body: object, signal?: AbortSignal): Promise<T> {
    const headers = { authorization: token };
    const response = await fetch(`${address}/${route}`, { method: 'POST', body: JSON.stringify(body), headers, signal });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  }

  return {
    signIn: (name: string) => post<string>('sign-in', { name }),
    orders: (signal: AbortSignal) => post<Order[]>('orders', {}, signal),
    approve: (id: number) => post<Order>('approve', { id }),
    reject: (id: number) => post<Order>('reject', { id }),
    saveNote: (id: number, note: string) => post<Order>('note', { id, note }),
    exportLine: (id: number, signal: AbortSignal) => post<string>('export', { id }, signal),
  };
}
