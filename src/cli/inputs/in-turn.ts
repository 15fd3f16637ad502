import type { Remark } from '../../internal/index.js';
import { remarkOf } from '../../internal/index.js';
import type { Host } from '../host.js';
import type { Reporter, SearchReporter } from '../reporter.js';
import type { Input } from './find-inputs.js';

interface HeldRemark {
  /** How many inputs come before it. */
  position: number;
  path: string;
  remark: Remark;
}

/**
 * On slow storage, inputs are found ahead of their turn. What the search has to say is held until the files before it
 * are done, so that the order of the output does not depend on the storage.
 */
export class RemarksInTurn implements SearchReporter {
  readonly host: Host;
  readonly #reporter: Reporter;
  readonly #held: HeldRemark[] = [];
  #inputsFound = 0;
  #inputsDone = 0;

  constructor(reporter: Reporter) {
    this.#reporter = reporter;
    this.host = reporter.host;
  }

  *counting(inputs: Iterable<Input>): Generator<Input> {
    for (const input of inputs) {
      this.#inputsFound++;
      yield input;
    }
  }

  remark(path: string, remark: Remark): void {
    this.#held.push({ position: this.#inputsFound, path, remark });
    this.#passOn();
  }

  refuse(path: string, error: unknown): void {
    this.remark(path, remarkOf(error));
  }

  finishInput(): void {
    this.#inputsDone++;
    this.#passOn();
  }

  #passOn(): void {
    while (this.#held.length > 0 && this.#held[0].position <= this.#inputsDone) {
      const [{ path, remark }] = this.#held.splice(0, 1);
      this.#reporter.remark(path, remark);
    }
  }
}
