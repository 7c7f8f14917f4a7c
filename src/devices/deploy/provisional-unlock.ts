/**
 * A switch that a confirmed commit has unlocked. If that commit is rolled back, the switch gets one
 * attempt to be as it was, although it is by then locked or read-only again.
 */
import { z } from 'zod';
import type { Goal, Unit } from '../commands/units.js';
import type { Ownership } from '../compare/ownership.js';
import type { Access } from '../switch/access.js';
import type { ManagedSwitch } from '../switch/managed-switch.js';
import { digestOf, type Notes } from '../switch/notes.js';
import type { Permit } from '../transport/driver.js';
import { unreachable } from '../transport/errors.js';

const NOTE = 'unlock';

/** Where the commands went, and why they were not taken back, once that is given up. */
const stored = z.object({ host: z.string(), port: z.int(), problem: z.string().optional() });
type Note = z.infer<typeof stored>;

export function hasProvisionalUnlock(notes: Notes, device: string): boolean {
  return notes.in(digestOf(device)).has(NOTE);
}

export class ProvisionalUnlock {
  /**
   * - `open`: the commit is pending, and a push has begun.
   * - `due`: it is rolled back, and the switch is yet to be put back.
   * - `failed`: the switch is not as it was, and is not written again until it is unlocked.
   *
   * Undefined if there is no such unlock. Until then, the ledger must keep its snapshots.
   */
  state: 'open' | 'due' | 'failed' | undefined;
  private note: Note | undefined;
  /** The rollback may take the address and the login away too. A restart loses this. */
  private access: Access | undefined;

  constructor(
    private readonly notes: Notes,
    private readonly device: string,
  ) {
    const text = notes.in(digestOf(device)).get(NOTE);
    this.note = text === undefined ? undefined : stored.parse(JSON.parse(text));
    // A restart rolls back what was pending.
    if (this.note) this.state = this.note.problem === undefined ? 'due' : 'failed';
  }

  /** It goes on from "The switch X". */
  get problem(): string | undefined {
    const problem = this.note?.problem;
    return (
      problem &&
      `is not as it was before a confirmed commit that unlocked it and was rolled back. It ${problem}`
    );
  }

  /** Before each push. */
  open(access: Access): Promise<void> {
    this.access = access;
    return this.become('open', { host: access.host, port: access.port });
  }

  /** Returns whether there is anything to take back. */
  rollBack(): boolean {
    if (this.state === 'open') this.state = 'due';
    return this.state === 'due';
  }

  /** `committed` is the way to the switch by the configuration that is back. */
  async takeBack(device: ManagedSwitch, committed: () => Access, permit: Permit): Promise<void> {
    const goal = goalOfSnapshots(device.ledger);
    if (goal || device.isUnsaved) {
      const access = { ...(this.access ?? committed()), isReadOnly: false };
      if (access.host !== this.note?.host || access.port !== this.note.port)
        throw unreachable('the rollback has taken its address away');
      if (goal) await device.converge(access, goal, permit);
      if (device.isUnsaved) await device.save(access, permit);
    }
    await this.end();
  }

  async giveUp(problem: string): Promise<void> {
    if (this.state === 'due' && this.note) await this.become('failed', { ...this.note, problem });
  }

  /** The switch is as it was, or unlocked for good. */
  async end(): Promise<void> {
    if (this.state) await this.become(undefined, undefined);
  }

  private become(state: ProvisionalUnlock['state'], note: Note | undefined): Promise<void> {
    [this.state, this.note] = [state, note];
    return this.notes.put(digestOf(this.device), new Map([[NOTE, note && JSON.stringify(note)]]));
  }
}

/** It wants each unit as its snapshot has it, and so puts all of them back. */
function goalOfSnapshots(ledger: Ownership): Goal | undefined {
  const stale = new Set(ledger.inOrder().filter((key) => ledger.snapshotOf(key)));
  const wanted = [...stale].flatMap((key): [string, Unit][] => {
    const owned = ledger.snapshotOf(key)?.owned;
    return owned && !owned.isLeftover ? [[key, owned]] : [];
  });
  // A unit that the push removed has its place in the order only in its snapshot.
  const orderOf = (unit: Unit): number => ('order' in unit ? Number(unit.order) : 0);
  wanted.sort(([, a], [, b]) => orderOf(a) - orderOf(b));
  return stale.size > 0 ? { wanted: new Map(wanted), stale } : undefined;
}
