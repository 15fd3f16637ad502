import { PnmError } from './errors.js';

/** Whether a reader or writer may be called: one call at a time, and none after a failure or a release. */
export class Guard {
  private busy = false;
  private failure: { error: unknown } | undefined;

  constructor(private readonly owner: 'reader' | 'writer') {}

  get failed(): boolean {
    return !!this.failure;
  }

  check(): void {
    if (this.failure) throw this.failure.error;
  }

  enter(): void {
    this.check();
    if (this.busy) throw new TypeError(`Another call on this ${this.owner} is still in progress; await it first`);
    this.busy = true;
  }

  leave(): void {
    this.busy = false;
  }

  fail(error: unknown): void {
    this.failure ??= { error };
  }

  /** A caller's mistake is found before any byte is consumed, so the call can be made again. */
  failIfDamaged(error: unknown): void {
    if (error instanceof PnmError) this.fail(error);
  }

  /** Returns the error that further calls will get. */
  release(): unknown {
    this.fail(new TypeError('This reader has been released; make a new one'));
    return this.failure?.error;
  }
}
