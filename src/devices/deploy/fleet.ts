/** All switches, with a reconciler for each that is unlocked, and what is committed for them. */
import { type ListSchema, schemaAt } from '../../yang/index.js';
import { type Branch, changedInstances } from '../../tree/index.js';
import type { Running } from '../../datastore/index.js';
import type { PlanChange } from '../../overlay/index.js';
import { deviceIn, DEVICES, isReadOnly, isSameAddress, isUnlocked } from '../switch/access.js';
import { digestOf, Notes } from '../switch/notes.js';
import type { AtomicPush } from './atomic.js';
import { Intent } from './intent.js';
import { hasProvisionalUnlock } from './provisional-unlock.js';
import { Reconciler, type ReconcilerHost } from './reconciler.js';
import { UN_DEPLOYED, UnDeployedNotes } from './services.js';
import type { DeployOptions } from './switch-steps.js';
import { problemOf, sentence, type Status } from './sync-status.js';
import { SwitchWait } from './timeouts.js';

export class Fleet implements ReconcilerHost {
  readonly switchWait: SwitchWait;
  readonly unDeployedNotes: UnDeployedNotes;
  intent: Intent;
  /** What was intended before a confirmed commit that is pending. No note is dropped until that ends. */
  origin: Intent | undefined;
  private readonly unlocked = new Map<string, Reconciler>();
  /** Also those that have been locked since, so that no switch ever has two. */
  private readonly reconcilers = new Map<string, Reconciler>();
  private readonly deviceList: ListSchema;
  /** Switches that are deleted and cleaned, but still have notes. */
  private readonly deleted = new Set<string>();
  /** Switches that a rollback is putting back, each with the admin-state that it takes after that. */
  private readonly returning = new Map<string, string | undefined>();

  private constructor(
    readonly options: DeployOptions,
    readonly notes: Notes,
    running: Running,
    readonly announce: (device: string, status: Status) => void,
  ) {
    const { overlay, waitMs } = options;
    this.unDeployedNotes = new UnDeployedNotes(notes);
    const services = this.unDeployedNotes.read(overlay.schema);
    this.intent = new Intent(overlay, running, new Map()).without(...services);
    this.switchWait = new SwitchWait(waitMs);
    this.deviceList = schemaAt(overlay.schema.root, `${DEVICES}/device`, 'list');
  }

  static async start(
    options: DeployOptions,
    running: Running,
    announce: Fleet['announce'],
  ): Promise<Fleet> {
    const notes = await Notes.load(options.store);
    const fleet = new Fleet(options, notes, running, announce);
    const devices = [...running.root.container(DEVICES).list('device').entries()];
    // A crash, or a rollback at start-up, can leave notes on what no longer exists.
    const kept = new Set([UN_DEPLOYED, ...devices.map(([name]) => digestOf(name))]);
    for (const folder of notes.folders) if (!kept.has(folder)) await notes.clear(folder);
    await fleet.unDeployedNotes.write(fleet.intent.unDeployed);
    for (const [name, device] of devices) {
      const unlock = hasProvisionalUnlock(notes, name) ? fleet.made(name).unlock : undefined;
      if (isUnlocked(device)) {
        await unlock?.end();
        fleet.unlock(name);
      } else if (unlock?.state === 'due') void fleet.takeBack(name, fleet.intent);
      else fleet.stopWriting(name);
    }
    return fleet;
  }

  /** Undefined for a switch that has been locked since the start, and has nothing to tell. */
  statusOf(device: string): Status | undefined {
    return this.reconcilers.get(device)?.status;
  }

  /** Undefined while the switch is locked. */
  reconcilerOf(device: string): Reconciler | undefined {
    return this.unlocked.get(device);
  }

  /** The reconciler of a switch that is unlocked, and will be in `next` too. */
  writable(name: string | undefined, next = this.intent): Reconciler | undefined {
    const reconciler = name === undefined ? undefined : this.unlocked.get(name);
    const isWritable =
      reconciler && !reconciler.isReadOnly && isUnlocked(deviceIn(next.root, reconciler.name));
    return isWritable ? reconciler : undefined;
  }

  /** Locked switches cost a commit nothing. */
  async changesTo(next: Intent): Promise<PlanChange[]> {
    return this.unlocked.size > 0 ? this.intent.changesTo(next) : [];
  }

  /** `next` is stored. The switches that have not taken its changes follow in the background. */
  moveTo(next: Intent, changes: readonly PlanChange[], atomic: AtomicPush | undefined): void {
    const before = this.intent;
    this.intent = next;
    atomic?.commit();
    this.followDevices(before);
    for (const change of changes) {
      const reconciler = this.unlocked.get(change.device);
      if (reconciler?.isReadOnly) reconciler.recheck();
      else if (reconciler && !atomic?.includes(reconciler)) reconciler.enqueue([change]);
    }
  }

  /** As `moveTo`, for the rollback of a confirmed commit. What that had unlocked is put back first. */
  moveBackTo(origin: Intent, changes: readonly PlanChange[]): void {
    for (const reconciler of this.reconcilers.values()) reconciler.conclude('rolled back');
    const opened = [...this.reconcilers.values()].filter(({ unlock }) => unlock.rollBack());
    for (const { name } of opened) void this.takeBack(name, origin);
    this.moveTo(origin, changes, undefined);
  }

  /** What is committed can no longer be rolled back, so the notes on what it has ended can go. */
  async finalize(): Promise<void> {
    const reconcilers = this.origin ? [...this.reconcilers.values()] : [];
    this.origin = undefined;
    const ends = reconcilers.flatMap(({ unlock }) => (unlock.state === 'open' ? unlock.end() : []));
    for (const reconciler of reconcilers) {
      reconciler.conclude('confirmed');
      reconciler.advance();
    }
    await Promise.all([
      Promise.all(ends).catch((error: unknown) => {
        this.options.logger.error(error, 'an unlock is still noted as unconfirmed');
      }),
      this.forgetDeleted(),
      this.unDeployedNotes.write(this.intent.unDeployed).catch((error: unknown) => {
        this.options.logger.error(error, 'a changed service is still noted as un-deployed');
      }),
    ]);
  }

  /** What was cut off is taken up again at the next start. */
  async close(): Promise<void> {
    this.returning.clear();
    await Promise.all(Array.from(this.reconcilers.values(), (reconciler) => reconciler.stop()));
    await this.unDeployedNotes.flushed();
  }

  /** Acts on switches that have been locked, unlocked, moved or deleted. None of it can fail a commit. */
  private followDevices(old: Intent): void {
    const { root } = this.intent;
    for (const { path, before, after } of changedInstances(old.root, root, this.deviceList)) {
      const name = path.key ?? '';
      const reconciler = this.unlocked.get(name);
      if (after && this.returning.has(name) && this.returning.get(name) === adminStateOf(after))
        continue;
      this.returning.delete(name);
      if (!after) void this.remove(name, old);
      else if (!isUnlocked(after)) this.stopWriting(name);
      else if (!reconciler || !isUnlocked(before)) this.unlock(name).enqueue('all');
      else {
        if (!isSameAddress(before, after)) reconciler.enqueue('all');
        reconciler.reconnect();
      }
    }
    const [logins, oldLogins] = [root, old.root].map((each) =>
      each.container(DEVICES).get(schemaAt(this.deviceList.parent, 'authgroups')),
    );
    if (logins !== oldLogins)
      for (const reconciler of this.unlocked.values()) reconciler.reconnect();
  }

  private made(name: string): Reconciler {
    const reconciler = this.reconcilers.get(name) ?? new Reconciler(name, this);
    this.reconcilers.set(name, reconciler);
    return reconciler;
  }

  private unlock(name: string): Reconciler {
    const reconciler = this.made(name);
    this.unlocked.set(name, reconciler);
    reconciler.start();
    return reconciler;
  }

  /** At once, for a switch that is locked or read-only. The latter is then read afresh. */
  private stopWriting(name: string): void {
    const reconciler = this.reconcilers.get(name);
    this.unlocked.delete(name);
    reconciler?.unlock
      .giveUp('had its admin-state changed while it was being put back')
      .catch((error: unknown) => {
        this.options.logger.error(error, `the put-back of "${name}" is still noted as due`);
      });
    void reconciler?.stop();
    if (isReadOnly(deviceIn(this.intent.root, name))) this.unlock(name);
  }

  private async takeBack(name: string, { root }: Intent): Promise<void> {
    this.returning.set(name, adminStateOf(deviceIn(root, name)));
    // The outcome is in its sync-status.
    await this.unlock(name)
      .takeBack()
      .catch(() => undefined);
    if (this.returning.delete(name)) this.stopWriting(name);
  }

  private async remove(name: string, last: Intent): Promise<void> {
    const { logger } = this.options;
    const reconciler = this.unlocked.get(name);
    this.unlocked.delete(name);
    const written = isUnlocked(deviceIn(last.root, name)) ? reconciler : undefined;
    await written?.unconfigure(last).catch((error: unknown) => {
      logger.warn(
        `${sentence(name, problemOf(error))} It is deleted, and may keep some of our commands.`,
      );
    });
    if (this.unlocked.has(name)) return; // It has come back meanwhile.
    await reconciler?.stop();
    this.deleted.add(name);
    if (!this.origin) await this.forgetDeleted();
  }

  private async forgetDeleted(): Promise<void> {
    const gone = [...this.deleted].filter((name) => !deviceIn(this.intent.root, name));
    this.deleted.clear();
    for (const name of gone) this.reconcilers.delete(name);
    await Promise.all(gone.map((name) => this.notes.clear(digestOf(name)))).catch(
      (error: unknown) => {
        this.options.logger.error(error, 'the notes on a deleted switch remain');
      },
    );
  }
}

function adminStateOf(device: Branch | undefined): string | undefined {
  return device?.container('state').leaf('admin-state');
}
