/** What the switches should have: the plans of a configuration, less the services that are un-deployed. */
import { type Branch, paced, type Path, put, type Work } from '../../tree/index.js';
import type { Snapshot } from '../../datastore/index.js';
import type { Overlay, OverlayState, PlanChange } from '../../overlay/index.js';
import { type Goal, unitsOf } from '../commands/units.js';
import type { Platform } from '../commands/render.js';
import { sharersOf, withoutService } from './services.js';

export type Move = readonly [from: Intent, to: Intent];

/** Immutable. Nothing is computed until a switch needs it. */
export class Intent {
  private planned: Promise<OverlayState> | undefined;

  constructor(
    private readonly overlay: Overlay<Platform>,
    readonly snapshot: Snapshot,
    /** By the text of the path. */
    readonly unDeployed: ReadonlyMap<string, Path>,
  ) {}

  get root(): Branch {
    return this.snapshot.root;
  }

  /** The real allocations stay in the snapshot, so a service comes back with the same ids. */
  get state(): Promise<OverlayState> {
    return (this.planned ??= this.snapshot.states.ready().then(() => paced(this.plan())));
  }

  /** A service that is changed or deleted is no longer un-deployed. */
  after(snapshot: Snapshot): Intent {
    const kept = [...this.unDeployed].filter(
      ([, path]) => path.find(snapshot.root) === path.find(this.root),
    );
    return new Intent(this.overlay, snapshot, new Map(kept));
  }

  /** A return to an earlier snapshot, with what was un-deployed then. */
  backTo(snapshot: Snapshot, { unDeployed }: Intent): Intent {
    return new Intent(this.overlay, snapshot, unDeployed);
  }

  with(service: Path): Intent {
    const unDeployed = new Map(this.unDeployed);
    return unDeployed.delete(service.toString())
      ? new Intent(this.overlay, this.snapshot, unDeployed)
      : this;
  }

  /** It ignores a service that has been deleted. */
  without(...services: Path[]): Intent {
    const more = services.flatMap((path) =>
      path.find(this.root) ? [[path.toString(), path] as const] : [],
    );
    return new Intent(this.overlay, this.snapshot, new Map([...this.unDeployed, ...more]));
  }

  async changesTo(next: Intent): Promise<PlanChange[]> {
    return paced((await this.state).planChanges(await next.state));
  }

  /** As `Overlay.commute`, for what the switches should have. */
  static async commute(first: Move, again: Move): Promise<boolean> {
    const states = ([from, to]: Move): Promise<[OverlayState, OverlayState]> =>
      Promise.all([from.state, to.state]);
    return paced(first[0].overlay.commute(await states(first), await states(again)));
  }

  /** What a service adds to each switch, be it deployed or not; that includes what it shares with its like. */
  modificationsOf(service: Path): Promise<PlanChange[]> {
    return this.without(service, ...sharersOf(this.root, service)).changesTo(this.with(service));
  }

  /** All that a switch should have, and nothing else of ours. */
  async goalOf(device: string): Promise<Goal> {
    const items = (await this.state).planOf(device);
    return { wanted: await paced(unitsOf(this.overlay.platforms, items)), stale: 'all' };
  }

  /** What `state` resolves to, for a snapshot whose states are ready. */
  *plan(): Work<OverlayState> {
    const { overlay, root } = this;
    const state = this.snapshot.states.of(overlay);
    if (this.unDeployed.size === 0) return state;
    let reduced = root;
    for (const service of this.unDeployed.values()) {
      for (const [path, value] of withoutService(root, service))
        reduced = put(reduced, path, value);
      yield;
    }
    return yield* overlay.planPart(state, root, reduced);
  }
}
