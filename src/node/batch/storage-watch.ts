/** From memory, a file opens and gives its first bytes in a fraction of this. From a disk or a network it takes longer. */
const SLOW_MS = 0.08;
/** One or two slow files may be a pause of our own, such as a garbage collection. */
const SLOW_IN_A_ROW = 3;
/** While storage stays slow, the gap between the files that are timed doubles from the first number to the second. */
const FIRST_GAP = 32;
const LONGEST_GAP = 1024;

/** Tells slow storage from fast by the time that blocking calls take. Only on slow storage does reading ahead pay. */
export class StorageWatch {
  #slowInARow = 0;
  #gap = FIRST_GAP;
  #untimed = 0;

  get isSlow(): boolean {
    return this.#slowInARow >= SLOW_IN_A_ROW;
  }

  record(milliseconds: number): void {
    if (milliseconds > SLOW_MS) this.#slowInARow++;
    else {
      this.#slowInARow = 0;
      this.#gap = FIRST_GAP;
    }
  }

  /** True now and then on slow storage, for a file that should not be fetched ahead: it may show that the cache is warm now. */
  wantsToTimeNext(): boolean {
    if (!this.isSlow) return false;
    this.#untimed++;
    if (this.#untimed < this.#gap) return false;
    this.#untimed = 0;
    this.#gap = Math.min(this.#gap * 2, LONGEST_GAP);
    return true;
  }
}
