export type Items<Item> = Iterable<Item> | AsyncIterable<Item>;

export function iteratorOf<Item>(items: Items<Item>): Iterator<Item> | AsyncIterator<Item> {
  return Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
}

/** Takes items from the caller a bounded way ahead, so that a slow source of them never holds up finished results. */
export class Supply<Item> {
  readonly waiting: Item[] = [];
  /** No more items will come. */
  ended = false;
  /** What the source threw, to be thrown once the items before it are done. */
  failure: { error: unknown } | undefined;
  readonly #iterator: Iterator<Item> | AsyncIterator<Item>;
  readonly #onChange: () => void;
  #pulling = false;

  constructor(items: Items<Item>, onChange: () => void) {
    this.#onChange = onChange;
    this.#iterator = iteratorOf(items);
  }

  /** Starts to fill `waiting` up to a count. Items of a plain iterable are there on return. */
  async request(count: number): Promise<void> {
    if (this.#pulling) return;
    this.#pulling = true;
    try {
      while (!this.ended && this.waiting.length < count) {
        const next = this.#iterator.next();
        const { done, value } = 'then' in next ? await next : next;
        if (done) this.ended = true;
        else this.waiting.push(value);
        this.#onChange();
      }
    } catch (error) {
      this.failure = { error };
      this.ended = true;
      this.#onChange();
    }
    this.#pulling = false;
  }

  /** Lets the source clean up. An async one that is still waiting for an item is not waited for. */
  async close(): Promise<void> {
    if (this.ended) return;
    this.ended = true;
    const closed = Promise.resolve(this.#iterator.return?.());
    if (this.#pulling) closed.catch(() => {});
    else await closed;
  }
}
