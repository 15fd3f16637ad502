/** Whether a reader or writer may be called: one call at a time, and none after a failure or a release. */
export class Guard {
  #isBusy = false;
  #failure: { error: unknown } | undefined;

  constructor(private readonly owner: 'reader' | 'writer') {}

  get failed(): boolean {
    return this.#failure !== undefined;
  }

  check(): void {
    if (this.#failure) throw this.#failure.error;
  }

  enter(): void {
    this.check();
    if (this.#isBusy) throw new TypeError(`Another call on this ${this.owner} is still in progress; await it first`);
    this.#isBusy = true;
  }

  leave(): void {
    this.#isBusy = false;
  }

  fail(error: unknown): void {
    this.#failure ??= { error };
  }

  /** Returns the error that further calls will get. */
  release(): unknown {
    this.fail(new TypeError('This reader has been released; make a new one'));
    return this.#failure?.error;
  }
}
