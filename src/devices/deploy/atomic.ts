/** One change on many switches at once: all take it, or all are put back. */
import type { ParentSchema } from '../../yang/index.js';
import { DeployError } from '../../datastore/index.js';
import { devicePath } from '../switch/access.js';
import { StrayLines, SwitchError } from '../transport/errors.js';
import type { Proposal } from './push-queue.js';
import type { Reconciler } from './reconciler.js';
import { problemOf, sentence } from './sync-status.js';
import { Overdue, type SwitchWait } from './timeouts.js';

const UNANSWERED = 'has not answered, and is put back when it does';
const QUEUED = ' Much of that time went on other work, so try again.';
const MOST_NAMED = 8;

export interface AtomicChange {
  readonly schema: ParentSchema;
  readonly arrived: number;
  readonly proposals: ReadonlyMap<Reconciler, Proposal>;
  /** The other member of a redundant pair, if it is unlocked. */
  readonly peerOf: (member: Reconciler) => Reconciler | undefined;
}

/** A switch that could not be put back. */
interface Remaining {
  readonly name: string;
  readonly problem: string;
}

export class AtomicPush {
  /** Rejects once the switches are put back. */
  readonly applied: Promise<void>;
  /** Without the members of pairs that are known to be down, which catch up later. */
  private readonly proposals: ReadonlyMap<Reconciler, Proposal>;
  /** Those that are known not to answer, so that nobody waits for their put-back. */
  private readonly late = new Set<Reconciler>();
  private withdrawal: Promise<Remaining[]> | undefined;

  /** Throws if a switch is known to be down, before any other is touched. */
  constructor(
    private readonly change: AtomicChange,
    private readonly wait: SwitchWait,
  ) {
    const { proposals, peerOf } = change;
    this.proposals = new Map(
      [...proposals].filter(
        ([each]) => !each.isUnreachable || (peerOf(each) ?? each).isUnreachable,
      ),
    );
    for (const [reconciler, { access }] of this.proposals) {
      const failure = reconciler.knownFailure(access);
      if (failure) throw this.refusal(reconciler, failure);
    }
    for (const [reconciler, proposal] of this.proposals) reconciler.propose(proposal);
    this.applied = this.apply();
    this.applied.catch(() => undefined); // Its commit may have failed for another reason first.
  }

  includes(reconciler: Reconciler): boolean {
    return this.proposals.has(reconciler);
  }

  /** As `Push.msUntilStalled`. */
  msUntilStalled(): number {
    if (this.withdrawal) return 0;
    const awaited = [...this.proposals].filter(([, { isAwaited }]) => isAwaited);
    const silences = awaited.map(([{ silentSince }]) => silentSince);
    return this.wait.msUntilStalled(this.change.arrived, silences);
  }

  /** The commit is stored. */
  commit(): void {
    for (const [reconciler, proposal] of this.proposals) reconciler.commit(proposal);
  }

  /** As `Push.withdraw`. */
  async withdraw(): Promise<DeployError | undefined> {
    const remaining = await this.putBack();
    const [first] = remaining;
    if (!first) return undefined;
    const device = devicePath(this.change.schema, first.name);
    return new DeployError(
      'operation-failed',
      `But ${notAsTheyWere(remaining)}`,
      device,
      undefined,
    );
  }

  private putBack(): Promise<Remaining[]> {
    const putBack = async ([reconciler, proposal]: [Reconciler, Proposal]): Promise<
      Remaining[]
    > => {
      reconciler.withdraw(proposal);
      if (!proposal.hasTouched) return [];
      const problem = this.late.has(reconciler)
        ? UNANSWERED
        : await this.wait
            .limitPutBack(proposal.putBack, this.change.arrived)
            .catch(() => UNANSWERED);
      return problem === undefined ? [] : [{ name: reconciler.name, problem }];
    };
    return (this.withdrawal ??= Promise.all([...this.proposals].map(putBack)).then((all) =>
      all.flat(),
    ));
  }

  private async apply(): Promise<void> {
    const failures = new Map<Reconciler, Promise<unknown>>();
    for (const [reconciler, proposal] of this.proposals)
      failures.set(reconciler, this.failureOf(reconciler, proposal));
    const isCarriedByPeer = async (member: Reconciler): Promise<boolean> => {
      const peer = this.change.peerOf(member);
      const failure = peer && failures.get(peer);
      return failure ? (await failure) === undefined : !!peer && !peer.isUnreachable;
    };

    const fault = await new Promise<[Reconciler, unknown] | undefined>((resolve) => {
      const verdicts = [...failures].map(async ([reconciler, failure]) => {
        const error = await failure;
        if (error === undefined) return;
        const isDown = error instanceof SwitchError && error.isDown;
        if (!isDown || !(await isCarriedByPeer(reconciler))) resolve([reconciler, error]);
      });
      void Promise.all(verdicts).then(() => {
        resolve(undefined);
      });
    });
    if (!fault) return;
    const remaining = await this.putBack();
    throw this.refusal(...fault, outcomeOf(fault[1], remaining));
  }

  /** Undefined if the switch has taken the change. */
  private async failureOf(reconciler: Reconciler, proposal: Proposal): Promise<unknown> {
    try {
      await this.wait.limit(proposal.applied, this.change.arrived);
      return undefined;
    } catch (error) {
      const isDown =
        error instanceof Overdue
          ? reconciler.overdue(error)
          : !!reconciler.knownFailure(proposal.access);
      if (isDown) this.late.add(reconciler);
      return error;
    }
  }

  private refusal(reconciler: Reconciler, cause: unknown, outcome?: string): DeployError {
    const hasQueued = cause instanceof Overdue && !!outcome && !this.late.has(reconciler);
    const advice = hasQueued ? QUEUED : undefined;
    return refusalBy(this.change.schema, reconciler.name, cause, outcome, advice);
  }
}

function outcomeOf(cause: unknown, remaining: readonly Remaining[]): string {
  if (remaining.length > 0) return `but ${notAsTheyWere(remaining)}`;
  return cause instanceof StrayLines
    ? 'but those lines are still there, and must be removed by hand.'
    : 'and the switches are put back.';
}

function notAsTheyWere(remaining: readonly Remaining[]): string {
  const named = remaining.slice(0, MOST_NAMED).map(({ name, problem }) => sentence(name, problem));
  const more = remaining.length - MOST_NAMED;
  const rest = more > 0 ? [`The sync-status of ${more} more switches tells how they stand.`] : [];
  return ['not every switch is as it was.', ...named, ...rest].join(' ');
}

export function refusalBy(
  schema: ParentSchema,
  device: string,
  cause: unknown,
  outcome = 'and no switch was touched.',
  ifDown = ' To go on without it, set it to southbound-locked.',
): DeployError {
  const failure = cause instanceof SwitchError ? cause : undefined;
  const advice = failure?.isDown ? ifDown : '';
  return new DeployError(
    failure?.kind === 'conflict' ? 'in-use' : 'operation-failed',
    `${sentence(device, problemOf(cause))} Nothing is committed, ${outcome}${advice}`,
    devicePath(schema, device),
    cause,
  );
}
