/** The actions that wait for a step of a reconciler, oldest first. */
interface Action {
  readonly run: () => Promise<void>;
  readonly cancel: (error: unknown) => void;
}

export class ActionQueue {
  /** By the promise of the result. */
  private readonly actions = new Map<Promise<unknown>, Action>();

  get hasAny(): boolean {
    return this.actions.size > 0;
  }

  /** If the task fails, its caller gets the error, and `runNext` throws what `verdictOn` makes of it. */
  add<Result>(
    task: () => Promise<Result>,
    verdictOn: (error: unknown) => unknown,
  ): Promise<Result> {
    let action!: Action;
    const result = new Promise<Result>((resolve, cancel) => {
      const run = (): Promise<void> =>
        task().then(resolve, (error: unknown) => {
          action.cancel(error);
          throw verdictOn(error);
        });
      action = { run, cancel };
    });
    this.actions.set(result, action);
    return result;
  }

  async runNext(): Promise<void> {
    const [next] = this.actions;
    if (!next) return;
    const [result, { run }] = next;
    this.withdraw(result);
    await run();
  }

  /** If it has not begun, it never will. */
  withdraw(result: Promise<unknown>): void {
    this.actions.delete(result);
  }

  cancelAll(error: unknown): void {
    for (const { cancel } of this.actions.values()) cancel(error);
    this.actions.clear();
  }
}
