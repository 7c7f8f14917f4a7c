/** The steps that a reconciler takes on its switch, one at a time, and what they have found. */
import type { Logger } from 'pino';
import type { Store } from '../../store/index.js';
import type { Overlay } from '../../overlay/index.js';
import type { Platform } from '../commands/render.js';
import type { Goal } from '../commands/units.js';
import { type Access, accessTo, deviceIn, isUnlocked } from '../switch/access.js';
import type { Finding } from '../switch/findings.js';
import type { ManagedSwitch, SwitchOptions } from '../switch/managed-switch.js';
import type { Permit } from '../transport/driver.js';
import { SwitchError } from '../transport/errors.js';
import type { Intent } from './intent.js';
import type { ProvisionalUnlock } from './provisional-unlock.js';
import { type Batch, type Extent, isEmpty, joined, PushQueue } from './push-queue.js';
import { problemOf } from './sync-status.js';

export interface DeployOptions extends SwitchOptions {
  readonly overlay: Overlay<Platform>;
  readonly store: Pick<Store, 'notes' | 'putNotes' | 'assertWriter'>;
  readonly logger: Logger;
  readonly mode: 'atomic' | 'queued';
  /** Between two checks of a switch for drift; 0 for none. */
  readonly checkMs: number;
}

export interface Committed {
  readonly options: DeployOptions;
  readonly intent: Intent;
  /** While a confirmed commit is pending: the intent to which its rollback would return. */
  readonly origin: Intent | undefined;
}

export type Outcome = 'confirmed' | 'rolled back';

/** A step has failed for a reason of its own, which is no verdict on the switch. */
export class Abandoned extends Error {}

export class SwitchSteps {
  readonly queue: PushQueue;
  /** After a start, the ledger must tell whether there is anything to push. */
  isLedgerRead = false;
  isCheckDue = true;
  /** The last comparison of the whole switch: when it was made, and what it found. */
  comparison: { readonly time: Date; readonly drift: string | undefined } | undefined;
  /** A push of the whole switch has not been saved. Until then, the switch is not up to date. */
  awaitsSave = false;
  private isCatchingUp = false;
  /** What the switch has and the store too, but for which the ledger still keeps a way back. */
  private unconfirmed: Extent = [];
  /** Those of a pending confirmed commit, whose way back the ledger has set aside. */
  private provisional: Extent = [];
  /** How a confirmed commit has ended, until the ledger knows. A restart rolls back what was pending. */
  private outcome: Outcome | undefined;

  constructor(
    private readonly name: string,
    private readonly host: Committed,
    private readonly device: ManagedSwitch,
    private readonly unlock: ProvisionalUnlock,
    private readonly permit: Permit,
  ) {
    this.queue = new PushQueue(host.options.overlay.platforms);
    if (device.ledger.hasOriginals) this.outcome = 'rolled back';
  }

  /** So is one that is locked or deleted, for as long as its reconciler still works. */
  get isReadOnly(): boolean {
    return !isUnlocked(deviceIn(this.host.intent.root, this.name));
  }

  /** Whether the switch is being brought up to date. */
  get isPending(): boolean {
    if (!this.comparison) return true;
    return !this.isReadOnly && (this.queue.hasBacklog || this.isCatchingUp || this.awaitsSave);
  }

  /** Whether a client waits for a push or a put-back that may be made. */
  get isAwaited(): boolean {
    return !this.isReadOnly && this.queue.isAwaited;
  }

  get hasToConfirm(): boolean {
    const isToBeTakenBack = this.unlock.state === 'due' || this.unlock.state === 'failed';
    return !!this.outcome || (!isEmpty(this.unconfirmed) && !isToBeTakenBack);
  }

  /** Only the first word on a confirmed commit counts. */
  ended(outcome: Outcome): void {
    this.outcome ??= outcome;
  }

  access(user?: string): Access {
    return accessTo(this.host.intent.root, this.name, user);
  }

  committed(changes: Extent): void {
    this.unconfirmed = joined(this.unconfirmed, changes);
  }

  /** Work on the ledger alone, which comes before any other. */
  async updateLedger(): Promise<void> {
    const { intent } = this.host;
    if (this.outcome) await this.conclude(this.outcome);
    if (!this.isLedgerRead) {
      this.isLedgerRead = true;
      const isBehind =
        this.queue.isBehind ||
        !this.device.isCurrent(await intent.goalOf(this.name), this.access());
      if (isBehind) this.queue.enqueue('all');
    }
    await this.confirm();
  }

  /** Until this is done, a commit that reverses an earlier one would be taken for its put-back. */
  async confirm(): Promise<void> {
    while (this.hasToConfirm) {
      if (this.outcome) {
        await this.conclude(this.outcome);
        continue;
      }
      const isProvisional = !!this.host.origin;
      // What the backlog takes back, as a rollback does, must keep its way back.
      const changes = this.queue.withBacklog(this.unconfirmed);
      if (isProvisional) this.provisional = joined(this.provisional, this.unconfirmed);
      this.unconfirmed = [];
      const goal =
        changes === 'all'
          ? await this.host.intent.goalOf(this.name)
          : await this.queue.goalOfChanges(changes);
      await this.device.confirm(goal, this.access(), isProvisional);
    }
  }

  private async conclude(outcome: Outcome): Promise<void> {
    const { ledger } = this.device;
    if (outcome === 'confirmed') await ledger.dropOriginals();
    else {
      if (await ledger.reinstateOriginals()) this.queue.enqueue('all');
      // A push may have had earlier commits in it too, and those stay.
      this.unconfirmed = joined(this.provisional, this.unconfirmed);
    }
    [this.outcome, this.provisional] = [undefined, []];
  }

  /** Returns what was sent. A user's push takes no commit in flight with it. */
  async push({ user, withProposals }: { user?: string; withProposals: boolean }): Promise<string> {
    const { queue, device } = this;
    const batch = queue.take({ withProposals });
    const { backlog, proposals } = batch;
    const permit = async (): Promise<void> => {
      await this.permit();
      if (this.isReadOnly) throw new Abandoned('The switch is no longer unlocked');
      const withdrawn = proposals.filter(({ state }) => state !== 'sending');
      if (withdrawn.some(({ hasTouched }) => !hasTouched || withdrawn.length === proposals.length))
        throw new Abandoned('A commit has failed elsewhere');
      for (const each of proposals) each.hasTouched = true;
    };
    this.isCatchingUp = !isEmpty(backlog);
    try {
      const { intent } = this.host;
      await this.noteUnlock();
      const goal = await this.goalOf(batch, intent);
      const access = this.accessFor(batch, user);
      const { sent, drift } = await device.converge(access, goal, permit, async () => {
        await this.confirm();
        return queue.join(batch) ? this.goalOf(batch, intent) : undefined;
      });
      queue.succeeded(batch);
      this.committed(backlog);
      this.awaitsSave = backlog === 'all' && proposals.length === 0;
      if (backlog === 'all') this.compared(drift);
      else if (device.latest?.hasRestarted) queue.enqueue('all');
      // Only a part was compared, so what was known to differ elsewhere still may.
      else if (drift ?? this.comparison?.drift) this.isCheckDue = true;
      return sent;
    } catch (error) {
      throw await this.pushFailed(batch, error);
    } finally {
      this.isCatchingUp = false;
    }
  }

  /** Reads the switch, and compares all of it. */
  async check(user?: string): Promise<Finding> {
    const { queue, device } = this;
    await device.read(this.access(user));
    this.isCheckDue = false;
    const whole: Batch = {
      backlog: 'all',
      toPutBack: [],
      applied: queue.in('applied'),
      proposals: [],
    };
    const finding = await device.inspect(await this.goalOf(whole));
    if (finding.problem && device.latest?.hasRestarted) queue.enqueue('all');
    // What is yet to be pushed is no drift.
    if (finding.problem && queue.isBehind && !this.isReadOnly) this.isCheckDue = true;
    else this.comparison = { time: new Date(), drift: finding.problem };
    return finding;
  }

  /** Compares a part of the switch, as it was last read unless `isDeep`. */
  async inspect(goal: Goal, user: string, isDeep: boolean): Promise<Finding> {
    if (isDeep || !this.device.latest) await this.check(user);
    return this.device.inspect(goal);
  }

  /** Repairs all of the switch. Returns what was sent. */
  async repair(user: string): Promise<string> {
    this.queue.enqueue('all');
    // Once the push has taken the backlog, a rollback in it would no longer keep its way back.
    await this.confirm();
    return this.push({ user, withProposals: false });
  }

  /** It runs beside the other steps. */
  async save(user?: string): Promise<void> {
    try {
      await this.device.save(this.access(user), this.permit);
      this.awaitsSave = false;
    } catch (error) {
      // It may have started anew, without what it had not saved.
      if (error instanceof SwitchError && error.kind === 'unreachable') this.queue.enqueue('all');
      throw error;
    }
  }

  fetchHostKey(): Promise<{ fingerprint: string; isNew: boolean }> {
    this.isCheckDue = true;
    return this.device.fetchHostKey(this.access());
  }

  /** Before a push: stores whether a rollback would lock the switch again, or make it read-only. */
  private async noteUnlock(): Promise<void> {
    if (this.isReadOnly) return;
    const { origin } = this.host;
    const earlier = origin && deviceIn(origin.root, this.name);
    if (!earlier || isUnlocked(earlier)) return this.unlock.end();
    const access = this.access();
    // What was committed before the lock must not go back with this.
    if (!this.unlock.state) {
      await this.device.ledger.dropOriginals();
      await this.device.confirm(await origin.goalOf(this.name), access);
    }
    if (this.host.origin === origin) await this.unlock.open(access);
  }

  /** The switch may have got another address while a proposal waited. */
  private accessFor({ proposals, toPutBack }: Batch, user: string | undefined): Access {
    const move = [...proposals, ...toPutBack].find(({ isMove }) => isMove);
    if (move) return move.access;
    const [first] = proposals;
    if (!first) return this.access(user);
    const { host, port } = this.access();
    return { ...first.access, host, port };
  }

  private compared(drift: string | undefined): void {
    this.isCheckDue = false;
    this.comparison = { time: new Date(), drift };
  }

  /** `intent` is what was committed when the batch was taken. */
  private goalOf(batch: Batch, intent = this.host.intent): Promise<Goal> {
    return this.queue.goalOf(batch, () => intent.goalOf(this.name));
  }

  /** Returns the error by which the switch is to be judged. */
  private async pushFailed(batch: Batch, error: unknown): Promise<unknown> {
    const { queue } = this;
    const sent = batch.proposals.filter(({ state }) => state === 'sending');
    const isTouched = batch.proposals.some(({ hasTouched }) => hasTouched);
    queue.failed(batch, problemOf(error));
    const [first] = batch.proposals;
    if (!first || error instanceof Abandoned) return error;

    if (error instanceof SwitchError && !error.isDown)
      await queue.blame(sent, error, error.command);
    else {
      for (const each of sent) queue.withdraw(each, error);
      // After a write, it is the put-back that shows whether the switch is still there.
      if (!isTouched && !first.hasOwnLogin) return error;
      if (!isTouched) this.isCheckDue = true;
    }
    return new Abandoned('A commit has failed', { cause: error });
  }
}
