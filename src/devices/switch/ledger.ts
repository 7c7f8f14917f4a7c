/**
 * What the controller owns on one switch, and what was there before. Both are stored before a
 * command is sent, so that no crash orphans a line of ours or loses one of the operator's.
 */
import { z } from 'zod';
import type { Command } from '../commands/command.js';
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
import { digestOf, type Notes } from './notes.js';

const OWNS = 'owns ';
const BEFORE = 'before ';
const UNSAVED = 'unsaved';

const command: z.ZodType<Command> = z.object({
  line: z.string(),
  get children() {
    return z.array(command);
  },
  ownership: z.enum(['ours', 'lasting', 'mode']),
  undo: z.string().optional(),
  basis: z.union([z.string(), z.number()]).optional(),
  slot: z.string().optional(),
  bracket: z.tuple([z.string(), z.string()]).optional(),
  isFallback: z.boolean().optional(),
  isAllocated: z.boolean().optional(),
  owner: z.string().optional(),
});
const unit = z.object({ layer: z.string(), modes: z.array(z.string()), command });
const storedEntry = unit.extend({
  order: z.int(),
  origin: z.enum(['added', 'adopted', 'borrowed']).optional(),
  displaced: z.array(command).optional(),
  carried: z.array(command).optional(),
  tolerated: z.array(z.string()).optional(),
  visible: z.array(z.string()).optional(),
  isPending: z.boolean().optional(),
  fillsTrunk: z.boolean().optional(),
  isLeftover: z.boolean().optional(),
});
const storedSnapshot = unit.extend({
  owned: storedEntry.optional(),
  shown: z.array(command),
  atRisk: z.array(command).optional(),
  erased: z.array(command).optional(),
  lookAlikes: z.array(z.string()).optional(),
  follows: z.string().optional(),
});

/** Units are removed in the reverse of the order in which they came. */
type Entry = OwnedUnit & { readonly order: number };
type Changes<Value> = Map<string, Value | undefined>;

export class Ledger implements Ownership {
  private readonly entries = new Map<string, Entry>();
  private readonly snapshots = new Map<string, Snapshot>();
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
      } else if (name.startsWith(BEFORE)) {
        const snapshot = storedSnapshot.parse(JSON.parse(text));
        this.snapshots.set(keyOf(snapshot), snapshot);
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
    return this.write(entries, newSnapshots(comparison), true);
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
    return this.write(entries, snapshots, false);
  }

  /** Drops the snapshots of the units that are committed otherwise than they were then. */
  confirm(syntax: Syntax, goal: Goal): Promise<void> {
    const isConfirmed = (key: string): boolean => {
      const snapshot = this.snapshots.get(key);
      return (
        !snapshot ||
        (touches(goal, key) && !isWantedAs(syntax, snapshot.owned, goal.wanted.get(key)))
      );
    };
    const snapshots: Changes<Snapshot> = new Map();
    for (const [key, { follows = key }] of this.snapshots)
      if ((!isModeKey(key) && isConfirmed(key)) || isConfirmed(follows))
        snapshots.set(key, undefined);
    return this.write(new Map(), snapshots, false);
  }

  markSaved(): Promise<void> {
    return this.notes.put(this.folder, new Map([[UNSAVED, undefined]]));
  }

  private async write(
    entries: Changes<Entry>,
    snapshots: Changes<Snapshot>,
    isUnsaved: boolean,
  ): Promise<void> {
    const notes: Changes<string> = new Map(isUnsaved ? [[UNSAVED, '']] : []);
    for (const [key, entry] of entries) notes.set(OWNS + digestOf(key), entry && toJson(entry));
    for (const [key, each] of snapshots) notes.set(BEFORE + digestOf(key), each && toJson(each));
    await this.notes.put(this.folder, notes);
    apply(entries, this.entries);
    apply(snapshots, this.snapshots);
  }
}

function keyOf({ modes, command: { line, ownership } }: Unit): string {
  return ownership === 'mode' ? modeKey([...modes, line]) : unitKey(modes, line);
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

function toJson(record: Entry | Snapshot): string {
  const optional = ['displaced', 'tolerated', 'visible', 'erased'];
  return JSON.stringify(record, (name, value: unknown) =>
    optional.includes(name) && Array.isArray(value) && value.length === 0 ? undefined : value,
  );
}

function apply<Value>(changes: Changes<Value>, to: Map<string, Value>): void {
  for (const [key, value] of changes) {
    if (value) to.set(key, value);
    else to.delete(key);
  }
}
