// What the manual's examples take for granted: the reader's own API, and a framework that is not installed here.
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
  send(text: string): Promise<void>;
  saveNote(text: string): Promise<void>;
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
declare const page: { showResults(): void; offerRetry(): void };

declare module '@nestjs/common' {
  export function Controller(path: string): ClassDecorator;
  export function Get(path: string): MethodDecorator;
  export function Param(name: string): ParameterDecorator;
}
