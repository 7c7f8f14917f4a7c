/**
 * Keeps one switch at what is committed and in flight. It is a state machine, whose table is in
 * `reconciler-states.ts`: this file turns what happens into events, and starts the next step.
 */
import type { PlanChange } from '../../overlay/index.js';
import { type Access, accessTo, hasOwnLogin, isSameLogin } from '../switch/access.js';
import { ManagedSwitch } from '../switch/managed-switch.js';
import type { Notes } from '../switch/notes.js';
import type { Permit } from '../transport/driver.js';
import { SwitchError, unreachable } from '../transport/errors.js';
import { ActionQueue } from './action-queue.js';
import type { Intent } from './intent.js';
import { ProvisionalUnlock } from './provisional-unlock.js';
import type { Proposal } from './push-queue.js';
import { type Event, type State, STEPPING, TRANSITIONS } from './reconciler-states.js';
import { Saver } from './saver.js';
import { Abandoned, type Committed, type Outcome, SwitchSteps } from './switch-steps.js';
import { problemOf, type Status, SyncStatus } from './sync-status.js';
import { Backoff, Overdue, type SwitchWait } from './timeouts.js';

/** Of the wait for switches. A step that has taken this long, and fails or goes on, shows a switch to be down. */
const SLOW_SHARE = 1 / 2;

export interface ReconcilerHost extends Committed {
  readonly notes: Notes;
  readonly switchWait: SwitchWait;
  announce(device: string, status: Status): void;
}

export class Reconciler {
  readonly status: SyncStatus;
  readonly device: ManagedSwitch;
  readonly unlock: ProvisionalUnlock;
  /** When the switch last answered, or was first asked, in the step under way. */
  silentSince = 0;
  private state: State = 'locked';
  private readonly steps: SwitchSteps;
  private readonly permit: Permit;
  private readonly saver: Saver;
  private readonly actions = new ActionQueue();
  /** The step under way, or else the last. */
  private step = { began: 0, ended: Promise.resolve() };
  /** Why the switch is retrying or down. */
  private failure: { readonly error: unknown } | undefined;
  private readonly backoff = new Backoff(() => {
    this.on('retry');
  });
  private checkTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly name: string,
    private readonly host: ReconcilerHost,
  ) {
    const mayContact = (): void => {
      if (this.isCutOff) throw locked();
      this.silentSince = performance.now();
    };
    this.permit = async (): Promise<void> => {
      await host.options.store.assertWriter();
      mayContact();
    };
    this.device = new ManagedSwitch(host.options, host.notes, name, mayContact);
    this.unlock = new ProvisionalUnlock(host.notes, name);
    this.steps = new SwitchSteps(name, host, this.device, this.unlock, this.permit);
    this.saver = new Saver(
      (user) => this.steps.save(user),
      () => {
        this.advance();
      },
    );
    this.status = new SyncStatus(name, (status) => {
      host.announce(name, status);
    });
  }

  get isReadOnly(): boolean {
    return this.steps.isReadOnly;
  }

  get lastChecked(): Date | undefined {
    return this.steps.comparison?.time;
  }

  get isUnreachable(): boolean {
    const error = this.failure?.error;
    return error instanceof SwitchError && error.isDown;
  }

  /** Why a commit with this login would wait in vain, if it would. */
  knownFailure(access: Access): unknown {
    const isDown = this.state === 'down' || this.state === 'probing';
    return isDown && isSameLogin(access, this.steps.access()) ? this.failure?.error : undefined;
  }

  start(): void {
    const { checkMs } = this.host.options;
    if (checkMs > 0) this.checkAfter(checkMs * (0.5 + Math.random() / 2));
    this.steps.isCheckDue = true;
    this.steps.comparison = undefined;
    this.on('unlock');
  }

  /** Nothing more reaches the switch, and what is under way is cut off. Resolves when that has ended. */
  async stop(): Promise<void> {
    clearTimeout(this.checkTimer);
    this.backoff.reset();
    this.failure = undefined;
    this.steps.queue.abandon();
    this.actions.cancelAll(locked());
    this.on('lock');
    this.device.hangUp();
    await Promise.all([this.step.ended, this.saver.stop()]);
  }

  /** Committed changes to push in the background; `all` also repairs any drift. */
  enqueue(changes: readonly PlanChange[] | 'all'): void {
    this.steps.queue.enqueue(changes);
    // A change may be what a switch that refuses was waiting for.
    this.on(this.isUnreachable ? 'work' : 'retry');
  }

  /** Looks at the switch now, without waiting for a timer. */
  recheck(): void {
    this.steps.isCheckDue = true;
    this.on('retry');
  }

  /** The way to the switch has changed, so a probe of the old way is of no use. */
  reconnect(): void {
    if (this.state === 'probing') this.device.hangUp();
    this.backoff.reset();
    this.recheck();
  }

  /** There may be something to do that no event has told of. */
  advance(): void {
    const { queue, isLedgerRead, hasToConfirm, isCheckDue, isReadOnly, awaitsSave } = this.steps;
    const isBehind = !isLedgerRead || (!isReadOnly && queue.isBehind);
    if (this.actions.hasAny || this.steps.isAwaited) this.apply('request');
    else if (isBehind || hasToConfirm || isCheckDue) this.apply('work');
    const isQuiet = this.state === 'idle' && !queue.hasProposals;
    if (isQuiet && !isReadOnly && (awaitsSave || this.device.isUnsaved)) this.saver.start();
    this.showStatus();
  }

  propose(proposal: Proposal): void {
    this.steps.queue.propose(proposal);
    this.advance();
  }

  /** Its commit is stored. */
  commit(proposal: Proposal): void {
    this.steps.queue.commit(proposal);
    if (!proposal.isRepair) this.steps.committed(proposal.changes);
    this.advance();
  }

  withdraw(proposal: Proposal): void {
    this.steps.queue.withdraw(proposal);
    this.advance();
  }

  /** A confirmed commit has ended. */
  conclude(outcome: Outcome): void {
    this.steps.ended(outcome);
  }

  /** A client's time is up. Returns whether the switch is to blame, rather than a long queue. */
  overdue(error: Overdue): boolean {
    if (!STEPPING.includes(this.state) || !this.isStepSlow) return false;
    if (this.state === 'working') this.fail(error);
    this.on('overdue');
    return true;
  }

  /**
   * Takes a step for a user, who waits no longer than a commit does. If it has not begun by then, it
   * never will. `reader` is the user, if the task only reads.
   */
  async act<Result>(
    reader: string | undefined,
    task: (steps: SwitchSteps) => Promise<Result>,
  ): Promise<Result> {
    const result = this.queued(reader, () => task(this.steps));
    try {
      return await this.host.switchWait.limit(result);
    } catch (error) {
      this.actions.withdraw(result);
      const isOwnLogin = hasOwnLogin(this.host.intent.root, this.name, reader);
      if (error instanceof Overdue && !isOwnLogin) this.overdue(error);
      throw error;
    }
  }

  save(user: string): Promise<void> {
    return this.saver.save(user);
  }

  /** For a device that has been deleted: one attempt to remove what is ours, as `intent` reached it. */
  async unconfigure({ root }: Intent): Promise<void> {
    this.steps.queue.abandon();
    const permit = (): Promise<void> => this.host.options.store.assertWriter();
    await this.queued(undefined, async () => {
      if (!this.device.ledger.ownsAny) return;
      const access = accessTo(root, this.name, undefined);
      await this.device.converge(access, { wanted: new Map(), stale: 'all' }, permit);
      await this.saver.stop();
      await this.device.save(access, permit);
    });
  }

  /** For an unlock that is rolled back. What a shutdown cuts off is still due at the next start. */
  takeBack(): Promise<void> {
    const { unlock, device, steps } = this;
    return this.queued(undefined, async () => {
      try {
        await this.saver.stop();
        await steps.confirm();
        if (unlock.state === 'due')
          await unlock.takeBack(device, () => steps.access(), this.permit);
      } catch (error) {
        if (!this.isCutOff) await unlock.giveUp(problemOf(error));
      }
    });
  }

  private get isActive(): boolean {
    return this.state !== 'locked' && this.state !== 'stopping';
  }

  /** The step under way began before the switch was locked or made read-only, so it must end. */
  private get isCutOff(): boolean {
    return !this.isActive || this.state === 'restarting';
  }

  private get isStepSlow(): boolean {
    return performance.now() - this.step.began >= this.host.options.waitMs * SLOW_SHARE;
  }

  private on(event: Event): void {
    this.apply(event);
    this.advance();
  }

  private apply(event: Event): void {
    const from = this.state;
    this.state = TRANSITIONS[from][event] ?? from;
    if (this.state === from) return;
    if (this.state === 'retrying' || this.state === 'down') this.backoff.schedule();
    if (STEPPING.includes(this.state) && !STEPPING.includes(from)) {
      const ended = Promise.resolve().then(async () => {
        this.on(await this.takeStep());
      });
      this.silentSince = performance.now();
      this.step = { began: this.silentSince, ended };
    }
  }

  /** Users' actions come first, then pushes, then the check. */
  private async takeStep(): Promise<Event> {
    const { steps } = this;
    try {
      if (this.actions.hasAny) {
        await this.actions.runNext();
      } else {
        await steps.updateLedger();
        const { isAwaited, isBehind } = steps.queue;
        if (!steps.isReadOnly && (isAwaited || isBehind)) await steps.push({ withProposals: true });
        else if (steps.isCheckDue || this.failure) await steps.check();
      }
    } catch (error) {
      if (error instanceof Abandoned || this.isCutOff) return 'abandoned';
      this.fail(error);
      steps.queue.enqueue('all'); // It may have started anew, with what it had saved.
      return this.isUnreachable && this.isStepSlow ? 'timedOut' : 'failed';
    }
    // A switch that answers a check may still refuse what it lacks.
    const isUpToDate = steps.isReadOnly || !steps.queue.isBehind;
    if (isUpToDate) this.backoff.reset();
    if (isUpToDate || (this.isUnreachable && !steps.queue.hasPutBack)) this.failure = undefined;
    return 'succeeded';
  }

  private fail(error: unknown): void {
    if (!(error instanceof SwitchError))
      this.host.options.logger.error(error, `the work on "${this.name}" failed`);
    const { queue } = this.steps;
    this.failure = { error };
    if (!this.isUnreachable || !this.isStepSlow) return;
    for (const each of queue.in('waiting')) if (!each.hasOwnLogin) queue.withdraw(each, error);
  }

  private queued<Result>(reader: string | undefined, task: () => Promise<Result>): Promise<Result> {
    if (!this.isActive) throw locked();
    const result = this.actions.add(task, (error) => {
      // The fault may lie with a user's own login, so the switch is judged with the usual one.
      if (!hasOwnLogin(this.host.intent.root, this.name, reader)) return error;
      this.steps.isCheckDue = true;
      return new Abandoned("A user's login has failed", { cause: error });
    });
    this.advance();
    return result;
  }

  private showStatus(): void {
    const { status, steps } = this;
    const failure = this.failure ?? this.saver.failure;
    const drift = steps.comparison?.drift;
    const { problem } = this.unlock;
    if (!this.isActive) status.set('locked', problem);
    else if (problem) status.set(this.isUnreachable ? 'unreachable' : 'out-of-sync', problem);
    else if (this.unlock.state === 'due') status.set('pending');
    else if (failure) status.fail(failure.error);
    else if (drift) status.set('out-of-sync', drift);
    else if (!steps.isPending) status.set('in-sync');
    // A switch that is being mended keeps the reason until it is.
    else if (!status.error) status.set('pending');
  }

  private checkAfter(milliseconds: number): void {
    clearTimeout(this.checkTimer);
    this.checkTimer = setTimeout(() => {
      this.steps.isCheckDue = true;
      this.advance();
      this.checkAfter(this.host.options.checkMs);
    }, milliseconds);
  }
}

function locked(): SwitchError {
  return unreachable('it is southbound-locked, or the server is shutting down');
}
