export type Items<Item> = Iterable<Item> | AsyncIterable<Item>;

/** Who takes the items of a supply. */
export interface Taker<Item> {
  hasRoom(): boolean;
  take(item: Item): void;
  onEnd(): void;
}

/** Takes items from the caller while there is room, so that a slow source of them never holds up finished results. */
export class Supply<Item> {
  /** No more items will come. */
  hasEnded = false;
  /** What the source threw, to be thrown once the items before it are done. */
  failure: { error: unknown } | undefined;
  readonly #iterator: Iterator<Item> | AsyncIterator<Item>;
  readonly #taker: Taker<Item>;
  #isPulling = false;

  constructor(items: Items<Item>, taker: Taker<Item>) {
    this.#taker = taker;
    this.#iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  }

  /** Starts to fill the room. Items of a plain iterable have been taken on return. */
  async pull(): Promise<void> {
    if (this.#isPulling) return;
    this.#isPulling = true;
    try {
      while (!this.hasEnded && this.#taker.hasRoom()) {
        const next = this.#iterator.next();
        const { done, value } = 'then' in next ? await next : next;
        if (done) this.hasEnded = true;
        if (!this.hasEnded) this.#taker.take(value);
      }
    } catch (error) {
      this.failure = { error };
      this.hasEnded = true;
    }
    this.#isPulling = false;
    if (this.hasEnded) this.#taker.onEnd();
  }

  /** Lets the source clean up. An async one that is still waiting for an item is not waited for. */
  async close(): Promise<void> {
    if (this.hasEnded) return;
    this.hasEnded = true;
    const closed = Promise.resolve(this.#iterator.return?.());
    if (this.#isPulling) closed.catch(() => {});
    else await closed;
  }
}
