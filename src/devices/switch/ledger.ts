/**
 * What the controller owns on one switch, and what was there before. Both are stored before a
 * command is sent, so that no crash orphans a line of ours or loses one of the operator's.
 */
import { type Command, formatSteps } from '../commands/command.js';
import {
  type Goal,
  isModeKey,
  modeKey,
  touches,
  union,
  type Unit,
  unitKey,
} from '../commands/units.js';
import type { Comparison } from '../compare/compare.js';
import { reallyDisplaced } from '../compare/displaced.js';
import {
  isSame,
  isWantedAs,
  type OwnedUnit,
  type Ownership,
  type Snapshot,
  UNSETTLED,
} from '../compare/ownership.js';
import type { Syntax } from '../compare/syntax.js';
import { storedEntry, storedSnapshot, toJson } from './ledger-records.js';
import { digestOf, type Notes } from './notes.js';

const OWNS = 'owns ';
const BEFORE = 'before ';
const ORIGINAL = 'original ';
const UNSAVED = 'unsaved';

/** Units are removed in the reverse of the order in which they came. */
type Entry = OwnedUnit & { readonly order: number };
type Changes<Value> = Map<string, Value | undefined>;

interface Update {
  readonly entries?: Changes<Entry>;
  readonly snapshots?: Changes<Snapshot>;
  readonly originals?: Changes<Snapshot>;
  readonly isUnsaved?: boolean;
}

export class Ledger implements Ownership {
  private readonly entries = new Map<string, Entry>();
  private readonly snapshots = new Map<string, Snapshot>();
  /** While a confirmed commit is pending: how the units were before it. Its follow-ups have snapshots of their own. */
  private readonly originals = new Map<string, Snapshot>();
  private lastOrder = 0;

  constructor(
    private readonly notes: Notes,
    private readonly folder: string,
  ) {
    for (const [name, text] of notes.in(folder)) {
      if (name.startsWith(OWNS)) {
        // Format 1 has another name for `ownership`.
        const entry = storedEntry.parse(
          JSON.parse(text.replaceAll(',"tenure":"', ',"ownership":"')),
        );
        this.entries.set(keyOf(entry), entry);
        this.lastOrder = Math.max(this.lastOrder, entry.order);
      } else if (name.startsWith(BEFORE) || name.startsWith(ORIGINAL)) {
        const snapshot = storedSnapshot.parse(JSON.parse(text));
        (name.startsWith(BEFORE) ? this.snapshots : this.originals).set(keyOf(snapshot), snapshot);
      }
    }
  }

  /** Whether a push has begun that the switch has not saved. */
  get isUnsaved(): boolean {
    return this.notes.in(this.folder).has(UNSAVED);
  }

  /** Oldest first. */
  get units(): OwnedUnit[] {
    return [...this.entries.values()]
      .filter(({ command }) => command.ownership !== 'mode')
      .sort((a, b) => a.order - b.order);
  }

  get(key: string): OwnedUnit | undefined {
    return this.entries.get(key);
  }

  snapshotOf(key: string): Snapshot | undefined {
    return this.snapshots.get(key);
  }

  inOrder(keys?: Iterable<string>): string[] {
    const { entries, snapshots } = this;
    const orderOf = (key: string): number => entries.get(key)?.order ?? 0;
    return [...(keys ?? new Set([...entries.keys(), ...snapshots.keys()]))]
      .filter((key) => entries.has(key) || snapshots.has(key))
      .sort((a, b) => orderOf(a) - orderOf(b));
  }

  /** Whether all that is wanted, and no more, was pushed and confirmed. */
  hasAll(syntax: Syntax, { wanted }: Goal): boolean {
    const isSettled = ([key, { command }]: [string, Unit]): boolean =>
      isSame(syntax, this.entries.get(key)?.command, command);
    return (
      this.snapshots.size === 0 &&
      [...wanted].every(isSettled) &&
      this.units.every((each) => !isToRemove(each) || wanted.has(keyOf(each)))
    );
  }

  /** Whether the switch has anything that would be removed if nothing were wanted. */
  get ownsAny(): boolean {
    return [...this.entries.values()].some(isToRemove);
  }

  /** Before an edit: both what it starts from and what it leads to are ours. */
  claim(comparison: Comparison): Promise<void> {
    const entries: Changes<Entry> = new Map();
    // What follows a unit that is new, or made again, may stand on it.
    let isYounger = false;
    for (const { key, place, after, found, target, isRejoined } of comparison.changes) {
      const own = this.entries.get(key);
      if (!after || (after.origin === 'borrowed' && own && own.origin !== 'borrowed')) continue;
      const old = own?.origin === 'borrowed' ? undefined : own?.command;
      const { basis, line } = after.command;
      isYounger ||= !own || own.command.basis !== basis;
      const order = own && !isYounger ? own.order : ++this.lastOrder;
      const isRemade =
        isRejoined ?? found.some((each) => each.line === line && each.basis !== basis);
      const both = {
        ...union(after.command, old ?? after.command),
        basis: isRemade ? UNSETTLED : basis,
      };
      const isPending = hasUnsent(place.syntax.mayBeHidden, found, target);
      entries.set(key, { ...after, command: both, order, isPending: isPending || undefined });
    }
    return this.write({ entries, snapshots: newSnapshots(comparison), isUnsaved: true });
  }

  /** The ledger as it will be once the switch has taken all of an edit. */
  afterSending({ changes }: Comparison): Ownership {
    const sent = new Map(changes.map(({ key, after }) => [key, after]));
    return {
      inOrder: (keys) => this.inOrder(keys),
      snapshotOf: (key) => this.snapshotOf(key),
      get: (key) => {
        const [own, after] = [this.get(key), sent.get(key)];
        if (!own || !after) return own;
        const command = { ...own.command, basis: after.command.basis };
        return { ...own, command, isPending: undefined };
      },
    };
  }

  /** Once the switch shows what is wanted. */
  settle(comparison: Comparison): Promise<void> {
    const entries: Changes<Entry> = new Map();
    const snapshots = newSnapshots(comparison);
    for (const { key, place, after, isPutBack } of comparison.changes) {
      const order = this.entries.get(key)?.order ?? ++this.lastOrder;
      const displaced = after && reallyDisplaced(place, after);
      entries.set(key, after && { ...after, displaced, carried: undefined, order });
      if (isPutBack) snapshots.set(key, undefined);
    }
    return this.write({ entries, snapshots });
  }

  /**
   * Drops the snapshots of the units that are committed otherwise than they were then. If that is
   * provisional, the first of each unit is set aside.
   */
  confirm(syntax: Syntax, goal: Goal, isProvisional = false): Promise<void> {
    const isConfirmed = (key: string): boolean => {
      const snapshot = this.snapshots.get(key);
      return (
        !snapshot ||
        (touches(goal, key) && !isWantedAs(syntax, snapshot.owned, goal.wanted.get(key)))
      );
    };
    const snapshots: Changes<Snapshot> = new Map();
    const originals: Changes<Snapshot> = new Map();
    for (const [key, snapshot] of this.snapshots) {
      if ((isModeKey(key) || !isConfirmed(key)) && !isConfirmed(snapshot.follows ?? key)) continue;
      snapshots.set(key, undefined);
      if (isProvisional && !this.originals.has(key)) originals.set(key, snapshot);
    }
    return this.write({ snapshots, originals });
  }

  /** The confirmed commit is confirmed. */
  dropOriginals(): Promise<void> {
    return this.write({ originals: this.noOriginals() });
  }

  /**
   * It is rolled back, so what was set aside is the way back again. Returns whether some unit has
   * changed and changed back meanwhile, which no difference of intent tells.
   */
  async reinstateOriginals(): Promise<boolean> {
    const snapshots = new Map(this.originals);
    await this.write({ snapshots, originals: this.noOriginals() });
    return [...snapshots].some(
      ([key, { owned, follows }]) => !follows && versionOf(owned) === versionOf(this.get(key)),
    );
  }

  get hasOriginals(): boolean {
    return this.originals.size > 0;
  }

  markSaved(): Promise<void> {
    return this.notes.put(this.folder, new Map([[UNSAVED, undefined]]));
  }

  private noOriginals(): Changes<Snapshot> {
    return new Map([...this.originals.keys()].map((key) => [key, undefined]));
  }

  private async write({ entries, snapshots, originals, isUnsaved }: Update): Promise<void> {
    const notes: Changes<string> = new Map(isUnsaved ? [[UNSAVED, '']] : []);
    for (const [prefix, changes] of [
      [OWNS, entries],
      [BEFORE, snapshots],
      [ORIGINAL, originals],
    ] as const)
      for (const [key, each] of changes ?? [])
        notes.set(prefix + digestOf(key), each && toJson(each));
    await this.notes.put(this.folder, notes);
    apply(entries, this.entries);
    apply(snapshots, this.snapshots);
    apply(originals, this.originals);
  }
}

function keyOf({ modes, command: { line, ownership } }: Unit): string {
  return ownership === 'mode' ? modeKey([...modes, line]) : unitKey(modes, line);
}

function versionOf(unit: OwnedUnit | undefined): string | undefined {
  return unit && !unit.isLeftover
    ? `${unit.command.basis ?? ''}\n${formatSteps([unit.command], ' ')}`
    : undefined;
}

function isToRemove({ origin, command }: OwnedUnit): boolean {
  return origin !== 'borrowed' && command.ownership === 'ours';
}

/** Whether a line that matches is yet to be sent. */
function hasUnsent(
  pattern: RegExp,
  found: readonly Command[],
  target: readonly Command[],
): boolean {
  return target.some(({ line, basis, children }) => {
    const present = found.find((each) => each.line === line && each.basis === basis);
    return (
      (!present && pattern.test(line)) || hasUnsent(pattern, present?.children ?? [], children)
    );
  });
}

function newSnapshots({ changes }: Comparison): Changes<Snapshot> {
  return new Map(changes.flatMap(({ key, snapshot }) => (snapshot ? [[key, snapshot]] : [])));
}

function apply<Value>(changes: Changes<Value> | undefined, to: Map<string, Value>): void {
  for (const [key, value] of changes ?? []) {
    if (value) to.set(key, value);
    else to.delete(key);
  }
}
