// What the manual's examples take for granted: the reader's own API, and packages that are not installed here.
interface Book {
  id: number;
  title: string;
}

interface Post {
  id: number;
  key: string;
  liked: boolean;
}

interface Message {
  id: number;
  room: string;
}

declare const api: {
  token: string | undefined;
  add(title: string, signal?: AbortSignal): Promise<Book>;
  rename(id: number, title: string, signal?: AbortSignal): Promise<void>;
  messages(room: string, signal?: AbortSignal): Promise<Message[]>;
  remove(id: number, signal?: AbortSignal): Promise<void>;
  create(draft: Post): Promise<Post>;
  approve(id: number): Promise<void>;
  pay(): Promise<void>;
  isFree(name: string, signal?: AbortSignal): Promise<boolean>;
  send(text: string): Promise<void>;
  saveNote(text: string, signal?: AbortSignal): Promise<void>;
  upload(file: File, signal?: AbortSignal, onProgress?: (done: number, total: number) => void): Promise<void>;
  refresh(token: string): Promise<{ access: string; refresh: string }>;
  search(text: string, signal?: AbortSignal): Promise<Book[]>;
  book(id: number, signal?: AbortSignal): Promise<Book>;
  books(ids: number[], signal?: AbortSignal): Promise<Book[]>;
  page(genre: string, page: number, perPage: number, signal?: AbortSignal): Promise<{ entities: Book[]; total: number }>;
  like(id: number, liked: boolean): Promise<void>;
  job(signal?: AbortSignal): Promise<{ isDone: boolean }>;
  save(book?: Book): Promise<void>;
};

declare function toast(error: unknown): void;
declare const page: {
  showResults(): void;
  offerRetry(): void;
  confirm(question: string): Promise<boolean>;
  navigate(path: string): void;
};

declare module 'spin-delay' {
  export function useSpinDelay(loading: boolean, options?: { delay?: number; minDuration?: number; ssr?: boolean }): boolean;
}

declare module 'idb-keyval' {
  export function get(key: string): Promise<{ access: string; refresh: string } | undefined>;
  export function set(key: string, value: unknown): Promise<void>;
}

declare module '@sentry/browser' {
  export function init(options: { beforeSend(event: object, hint: { originalException?: unknown }): object | null }): void;
  export function captureException(error: unknown): string;
}

declare module '@nestjs/common' {
  export function Controller(path: string): ClassDecorator;
  export function Get(path: string): MethodDecorator;
  export function Param(name: string): ParameterDecorator;
}
