const get = async (path: string, signal?: AbortSignal) =>
  (await fetch(`${process.env.NEXT_PUBLIC_API}api/${path}`, { signal })).json();

// What the manual's examples take for granted.
Object.assign(globalThis, {
  api: {
    job: (signal?: AbortSignal) => get('feed', signal).then(() => ({ isDone: false })),
    book: (id: number, signal?: AbortSignal) => get(`book?id=${id}`, signal),
  },
});
