/** The deploy step of the commit path, for commits and for the actions of services. */
import { type Path, RpcError } from '../../tree/index.js';
import type { Deployer, Deployment, Push, Snapshot, Transition } from '../../datastore/index.js';
import type { PlanChange } from '../../overlay/index.js';
import { accessTo, deviceIn, hasOwnLogin, isSameAddress } from '../switch/access.js';
import { AtomicPush, refusalBy } from './atomic.js';
import type { Fleet } from './fleet.js';
import { Intent, type Move } from './intent.js';
import { Proposal } from './push-queue.js';
import type { Reconciler } from './reconciler.js';
import { Overdue } from './timeouts.js';

export interface PushRequest extends Pick<Deployment, 'client' | 'arrived'> {
  /** Whether the switches must take it first. Otherwise they follow in the background. */
  readonly isAtomic: boolean;
}

interface IntentChange {
  /** As it was planned. */
  readonly move: Move;
  /** If it un-deploys or re-deploys a service: that, on any intent. */
  readonly action?: (intent: Intent) => Intent;
}

export class DeployStep implements Deployer {
  private readonly inFlight = new Set<IntentChange>();

  constructor(private readonly fleet: Fleet) {}

  async push({ after, client, arrived }: Deployment): Promise<Push | undefined> {
    const { intent, options } = this.fleet;
    const change: IntentChange = { move: [intent, intent.after(after)] };
    if (await this.mustWait(change)) return undefined;
    return this.begin(change, { client, arrived, isAtomic: options.mode === 'atomic' });
  }

  async rollBack({ after }: Transition): Promise<Pick<Push, 'commit'>> {
    const { fleet } = this;
    const { intent, origin } = fleet;
    const to = origin ? intent.backTo(after, origin) : intent.after(after);
    const changes = await fleet.changesTo(to);
    return {
      commit: async (_, persist) => {
        await persist();
        fleet.moveBackTo(to, changes);
        await fleet.finalize();
      },
    };
  }

  /** In the place of `push`: takes a service off the switches, or puts it on. */
  async setDeployed(
    service: Path,
    isDeployed: boolean,
    request: PushRequest,
  ): Promise<Push | undefined> {
    const { intent } = this.fleet;
    const action = (each: Intent): Intent =>
      isDeployed ? each.with(service) : each.without(service);
    const change: IntentChange = { move: [intent, action(intent)], action };
    return (await this.mustWait(change)) ? undefined : this.begin(change, request);
  }

  async wait(others: Promise<void>, arrived: number): Promise<void> {
    await this.fleet.switchWait.limit(others, arrived).catch((error: unknown) => {
      if (!(error instanceof Overdue)) throw error;
      throw new RpcError(
        'in-use',
        `Another commit that changes the same things is still waiting for its switches, so this one could not finish ${error.limit}. Nothing is committed; try again.`,
      );
    });
  }

  /** Puts back whatever of a service its switches lack. */
  async repair(service: Path, request: PushRequest): Promise<void> {
    const { fleet } = this;
    const { intent } = fleet;
    const parts = (await intent.modificationsOf(service)).map(({ device, after }) => ({
      device,
      before: after,
      after,
    }));
    const atomic = await this.propose(intent, parts, request, true);
    await atomic?.applied;
    atomic?.commit();
    // A commit may have changed the service meanwhile, and then these parts are out of date.
    for (const part of parts) {
      const reconciler = fleet.writable(part.device);
      if (reconciler && !atomic?.includes(reconciler))
        reconciler.enqueue(intent === fleet.intent ? [part] : 'all');
    }
  }

  /** Whether its order with a change in flight matters. The datastore sees to that between two commits. */
  private async mustWait(change: IntentChange): Promise<boolean> {
    for (const other of [...this.inFlight]) {
      const [{ action }, { move }] = change.action ? [change, other] : [other, change];
      if (action && !(await Intent.commute(move, [action(move[0]), action(move[1])]))) return true;
    }
    return false;
  }

  private async begin(change: IntentChange, request: PushRequest): Promise<Push> {
    const { fleet } = this;
    const { move, action } = change;
    const [from, to] = move;
    const changes = await fleet.changesTo(to);
    const atomic = await this.propose(to, changes, request);
    if (atomic) this.inFlight.add(change);
    const intentAfter = (stored: Snapshot): Intent => {
      if (action) return action(fleet.intent);
      return fleet.intent === from && stored === to.snapshot ? to : fleet.intent.after(stored);
    };
    return {
      applied: atomic?.applied,
      msUntilStalled: () => atomic?.msUntilStalled() ?? 0,
      withdraw: async () => {
        const remaining = await atomic?.withdraw();
        this.inFlight.delete(change);
        return remaining;
      },
      commit: async ({ after, isProvisional }, persist) => {
        const { intent } = fleet;
        const next = intentAfter(after);
        const final = next === to ? changes : await fleet.changesTo(next);
        // The datastore has compared the two only with all services deployed.
        const isAsPushed =
          next === to ||
          [...move, intent].every(({ unDeployed }) => unDeployed.size === 0) ||
          (await Intent.commute(move, [intent, next]));
        await persist();
        if (action) await fleet.unDeployedNotes.write(next.unDeployed);
        else if (isProvisional) fleet.origin ??= intent;
        this.inFlight.delete(change);
        fleet.moveTo(next, final, atomic);
        if (!isAsPushed)
          for (const { device } of [...changes, ...final]) fleet.writable(device)?.enqueue('all');
        if (!isProvisional) await fleet.finalize();
      },
    };
  }

  /** Undefined if there is no switch to wait for. */
  private async propose(
    next: Intent,
    changes: readonly PlanChange[],
    { client: { user }, arrived, isAtomic }: PushRequest,
    isRepair = false,
  ): Promise<AtomicPush | undefined> {
    if (!isAtomic || changes.length === 0) return undefined;
    const { fleet } = this;
    const [{ root }, state] = [next, await next.state];
    const proposals = new Map<Reconciler, Proposal>();
    for (const change of changes) {
      const reconciler = fleet.writable(change.device, next);
      if (!reconciler) continue;
      try {
        const access = accessTo(root, change.device, user);
        const isOwn = hasOwnLogin(root, change.device, user);
        const [was, is] = [fleet.intent, next].map((each) => deviceIn(each.root, change.device));
        proposals.set(
          reconciler,
          new Proposal([change], access, isOwn, isRepair, !isSameAddress(was, is)),
        );
      } catch (error) {
        throw refusalBy(root.schema, change.device, error);
      }
    }
    if (proposals.size === 0) return undefined;
    const peerOf = ({ name }: Reconciler): Reconciler | undefined =>
      fleet.writable(state.peerOf(name), next);
    return new AtomicPush({ schema: root.schema, arrived, proposals, peerOf }, fleet.switchWait);
  }
}
