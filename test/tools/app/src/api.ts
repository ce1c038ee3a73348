export interface Book {
  title: string;
}

export const api = {
  /** An old search takes longer than a new one, and fails if it has been aborted. */
  async search(text: string, signal: AbortSignal): Promise<Book[]> {
    await new Promise((resolve) => setTimeout(resolve, text === 'new' ? 0 : 20));
    if (text === 'aborted' && signal.aborted) throw new Error('aborted');
    return [{ title: text }];
  },
};
