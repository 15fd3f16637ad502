/** First in, first out. `Array.prototype.shift` may move all other entries, which is dear for a thousand of them. */
export class Fifo<Entry> {
  #newest: Entry[] = [];
  /** In reverse, so that the first entry is at its end. */
  #oldest: Entry[] = [];

  get length(): number {
    return this.#newest.length + this.#oldest.length;
  }

  get first(): Entry | undefined {
    return this.#oldest.length > 0 ? this.#oldest[this.#oldest.length - 1] : this.#newest[0];
  }

  push(entry: Entry): void {
    this.#newest.push(entry);
  }

  shift(): Entry | undefined {
    if (this.#oldest.length === 0) [this.#oldest, this.#newest] = [this.#newest.reverse(), this.#oldest];
    return this.#oldest.pop();
  }
}
