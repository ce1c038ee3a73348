// The stores of docs/writes.md as one app. test/properties/whole-app.test.ts runs it against a server that is slow and refuses.
import { makeAutoObservable } from 'mobx';
import {
  cache,
  debounce,
  handleErrors,
  invalidate,
  limit,
  mustFinish,
  optimistic,
  own,
  PagedList,
  poll,
  queueLatest,
  resource,
} from 'underway';
import type { Change } from 'underway';

export interface Post {
  id: number;
  /** Made by the client, and kept by the server. */
  key: string;
  topic: string;
  liked: boolean;
  likes: number;
  claps: number;
  note: string;
}

export interface FeedApi {
  posts(topic: string, page: number, perPage: number, signal: AbortSignal): Promise<{ entities: Post[]; total: number }>;
  post(id: number): Promise<Post | null>;
  like(id: number, liked: boolean): Promise<void>;
  clap(id: number): Promise<void>;
  remove(id: number): Promise<void>;
  create(draft: Post): Promise<Post>;
  saveNote(id: number, note: string): Promise<string>;
  saveStatus(text: string): Promise<string>;
}

const byId = (id: number) => id;

function withLike(post: Post, liked: boolean): Post {
  return post.liked === liked ? post : { ...post, liked, likes: post.likes + (liked ? 1 : -1) };
}

function showFirst(this: Feed, change: Change, post: Post) {
  change(this.posts, (posts) => [post, ...posts.filter(({ key }) => key !== post.key)]);
}

function showNote(this: Feed, change: Change, note: string) {
  change(this.detail, (post) => post && { ...post, note });
}

export class Feed {
  openId: number | undefined = undefined;
  status = '';
  errors: unknown[] = [];
  readonly posts = own(this, new PagedList<Post>({ id: 'id' }));
  readonly detail = own(
    this,
    resource(
      () => this.openId,
      (id) => this.getPost(id),
    ),
  );

  constructor(
    private readonly api: FeedApi,
    every: number,
  ) {
    makeAutoObservable(this);
    handleErrors(this, (error) => this.errors.push(error));
    own(
      this,
      poll(() => this.posts.state.inFlight || invalidate(this.posts), { every }),
    );
  }

  choose(topic: string) {
    return this.posts.start(3, true, (page, perPage, signal) => this.api.posts(topic, page, perPage, signal));
  }

  open(id: number | undefined) {
    this.openId = id;
  }

  @cache({ staleAfter: 100 })
  async getPost(id: number) {
    return this.api.post(id);
  }

  @mustFinish()
  @optimistic({
    apply(this: Feed, change, id: number, liked: boolean) {
      change(this.posts, (posts) => posts.map((post) => (post.id === id ? withLike(post, liked) : post)));
      change(this.detail, (post) => (post?.id === id ? withLike(post, liked) : post));
    },
  })
  @limit({ concurrency: 1, key: byId })
  async like(id: number, liked: boolean) {
    await this.api.like(id, liked);
  }

  @mustFinish()
  @optimistic({
    apply(this: Feed, change, id: number) {
      change(this.detail, (post) => (post?.id === id ? { ...post, claps: post.claps + 1 } : post));
    },
  })
  async clap(id: number) {
    await this.api.clap(id);
  }

  @mustFinish()
  @optimistic({
    apply(this: Feed, change, id: number) {
      change(this.posts, (posts) => posts.filter((post) => post.id !== id));
      change(this.detail, (post) => (post?.id === id ? null : post));
    },
  })
  async remove(id: number) {
    await this.api.remove(id);
  }

  @mustFinish()
  @optimistic({ apply: showFirst, confirm: showFirst })
  @limit(1)
  async create(draft: Post) {
    return this.api.create(draft);
  }

  @mustFinish()
  @optimistic({
    apply(this: Feed, change, _id: number, note: string) {
      showNote.call(this, change, note);
    },
    confirm: showNote,
  })
  @debounce({ wait: 30, key: byId })
  @queueLatest({ key: byId })
  async saveNote(id: number, note: string) {
    return this.api.saveNote(id, note);
  }

  @mustFinish()
  @optimistic({
    apply(this: Feed, change, status: string) {
      change(this, { status });
    },
    confirm(change, status: string) {
      change(this, { status });
    },
  })
  @debounce(30)
  @queueLatest()
  async saveStatus(status: string) {
    return this.api.saveStatus(status);
  }
}
