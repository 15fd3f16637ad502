import { isMainThread } from 'node:worker_threads';

/**
 * From memory, a file opens and is read in a fraction of these times. From a disk or a network it takes longer. Workers
 * have more patience, because they wait side by side, and slow each other down.
 */
const SLOW_MS_A_FILE = isMainThread ? 0.04 : 0.4;
const SLOW_MS_A_BYTE = 5e-7;
/** One or two slow files may be a pause of our own, such as a garbage collection. */
const SLOW_IN_A_ROW = 3;
/** Code that is not compiled yet is a little slow too, so those files must also have lost this much time together. */
const LEAST_LOST_MS = 0.8;
/** So many files are read ahead before storage is timed again. The number grows while storage stays slow. */
const FIRST_SPELL = 256;
const LONGEST_SPELL = 4096;

/** Tells slow storage from fast by the time that blocking calls take. Only on slow storage does reading ahead pay. */
export class StorageWatch {
  #slowInARow = 0;
  #lostMs = 0;
  #nextSpell = FIRST_SPELL;
  #filesLeftInSpell = 0;

  get isSlow(): boolean {
    return this.#filesLeftInSpell > 0;
  }

  /** Notes the time of a file that was fetched with blocking calls. */
  record(milliseconds: number, bytes: number): void {
    const lostMs = milliseconds - SLOW_MS_A_FILE - bytes * SLOW_MS_A_BYTE;
    if (lostMs <= 0) {
      this.#slowInARow = 0;
      this.#lostMs = 0;
      this.#nextSpell = FIRST_SPELL;
      return;
    }
    this.#slowInARow++;
    this.#lostMs += lostMs;
    if (this.#slowInARow < SLOW_IN_A_ROW || this.#lostMs < LEAST_LOST_MS) return;
    this.#lostMs = 0;
    this.#filesLeftInSpell = this.#nextSpell;
    this.#nextSpell = Math.min(this.#nextSpell * 4, LONGEST_SPELL);
  }

  /** For a file that is fetched ahead. Its time would say more about the queue than about the storage. */
  countUntimed(): void {
    if (this.isSlow) this.#filesLeftInSpell--;
  }
}
