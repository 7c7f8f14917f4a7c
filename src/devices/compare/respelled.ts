/**
 * A switch may take a line and show it in a spelling that we do not know. The commit then fails, and
 * its put-back must still find that line: it is a new one that starts like ours. Only our own
 * negation is sent for it, so that a line which someone else has added meanwhile is never removed.
 */
import { type Command, isOfUser } from '../commands/command.js';
import { union } from '../commands/units.js';
import type { Context, UnitChange } from './change.js';
import { keywordOf } from './match.js';
import type { OwnedLines } from './ownership.js';
import type { Block } from './running-config.js';
import type { Place } from './syntax.js';
import { removable } from './unit-change.js';

/** A line of a unit that the switch does not show. `alone` is the unit with no other line in it. */
interface Missing {
  readonly place: Place;
  readonly line: string;
  readonly alone: Command;
}

/** Notes the lines that are to be sent, and those that start like them, until the switch has shown them all. */
export function noteLookAlikes(
  { ownership, lines }: Context,
  changes: readonly UnitChange[],
  isToBeSent: boolean,
): void {
  for (const change of changes) {
    const snapshot = change.snapshot ?? ownership.snapshotOf(change.key);
    if (!snapshot || change.isPutBack) continue;
    if (!isToBeSent) {
      if (snapshot.lookAlikes) change.snapshot = { ...snapshot, lookAlikes: undefined };
      continue;
    }
    const missing = snapshot.lookAlikes
      ? []
      : change.target.flatMap((each) => missingOf(change, each));
    if (missing.length === 0) continue;
    const paths = missing.flatMap((each) =>
      [each.line, ...lookAlikesOf(each, lines).map(({ text }) => text)].map((line) =>
        each.place.pathOf(line),
      ),
    );
    change.snapshot = { ...snapshot, lookAlikes: [...new Set(paths)] };
  }
}

/**
 * Each new line is taken for the line of ours with which it has most in common, once. If it outlasts
 * the negation of that, it is someone else's.
 */
export function findRespelled({ ownership, lines }: Context, changes: readonly UnitChange[]): void {
  const best = new Map<Block, { change: UnitChange; alone: Command; shared: number }>();
  for (const change of changes) {
    const { lookAlikes, shown = [] } = ownership.snapshotOf(change.key) ?? {};
    if (!lookAlikes || !change.isPutBack || !change.before) continue;
    const earlier = new Set(lookAlikes);
    for (const missing of missingOf(change, change.before.command, shown)) {
      if (!earlier.has(missing.place.pathOf(missing.line))) continue;
      const words = new Set(wordsOf(missing.line));
      for (const block of lookAlikesOf(missing, lines)) {
        const shared = wordsOf(block.text).filter((each) => words.has(each)).length;
        if (
          !earlier.has(missing.place.pathOf(block.text)) &&
          shared > (best.get(block)?.shared ?? -1)
        )
          best.set(block, { change, alone: removable(missing.alone), shared });
      }
    }
  }
  for (const { change, alone } of best.values()) {
    const snapshot = ownership.snapshotOf(change.key);
    change.snapshot = snapshot && { ...snapshot, lookAlikes: undefined };
    const same = change.found.find(({ line }) => line === alone.line);
    change.found = [
      ...change.found.filter((each) => each !== same),
      same ? union(same, alone) : alone,
    ];
  }
}

/** Of the heads of units, only users' settings count: a switch may have thousands like the others. */
function missingOf(
  { place, unit }: UnitChange,
  command: Command,
  except: readonly Command[] = [],
): Missing[] {
  const within = (mode: Place, own: Command, others: readonly Command[]): Missing[] => {
    const { line, children } = own;
    const other = others.find((each) => each.line === line);
    if (!mode.shows(line))
      return other ? [] : [{ place: mode, line, alone: { ...own, children: [] } }];
    return children
      .flatMap((child) => within(mode.inside(line), child, other?.children ?? []))
      .map((each) => ({ ...each, alone: { ...own, children: [each.alone] } }));
  };
  const isChecked = isOfUser(unit) || place.shows(command.line);
  return isChecked && !place.syntax.trunks?.line.test(command.line)
    ? within(place, command, except)
    : [];
}

/** A keyword may have been cut short, or typed in capitals. */
function lookAlikesOf({ place, line }: Missing, lines: OwnedLines): Block[] {
  const keyword = keywordOf(line.toLowerCase());
  return [...(place.block?.values() ?? [])].filter(
    (block) => keywordOf(block.text).startsWith(keyword) && !lines.has(block),
  );
}

function wordsOf(line: string): string[] {
  return line.toLowerCase().split(/[\s/]/);
}
