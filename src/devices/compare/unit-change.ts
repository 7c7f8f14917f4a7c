/** What one unit needs on a switch: to be made, adopted, changed, removed or put back. */
import type { Command } from '../commands/command.js';
import { touches, union, type Unit } from '../commands/units.js';
import { takeOver } from './adoption.js';
import { withCarried } from './carried-lines.js';
import type { Context, UnitChange } from './change.js';
import { displacedBy, findErasedByRemoval, removeInParts } from './displaced.js';
import { childOf, earlierUsers, Matcher, visibleLines } from './match.js';
import {
  adapted,
  isSame,
  isWantedAs,
  type OwnedLines,
  type OwnedUnit,
  type Snapshot,
} from './ownership.js';

/** The basis of a program that lacks a line. */
const GARBLED = '!';

export function changeOf(context: Context, key: string): UnitChange | undefined {
  const { top, ownership, lines, goal } = context;
  const wanted = goal.wanted.get(key);
  const [before, snapshot] = [ownership.get(key), ownership.snapshotOf(key)];
  const unit = wanted ?? before ?? snapshot;
  if (!unit) return undefined;
  const isPutBack =
    !!snapshot && goesBack(context, key) && goesBack(context, snapshot.follows ?? key);
  const change: UnitChange = {
    ...{ key, unit, place: top.inside(...unit.modes), before, isPutBack },
    ...{ found: [], target: [], after: undefined, conflicts: [], foreignLines: [] },
  };
  const own = isBorrowed(before, wanted) ? undefined : before;
  const matcher = new Matcher(lines, own, isPutBack);
  if (isPutBack) putBack(change, matcher, own, snapshot);
  else if (wanted) provide(change, matcher, own, wanted);
  else if (own) change.found = matcher.found(change.place, adapted(top, own).command, undefined);

  const isChanged = !isWantedAs(top.syntax, before, wanted);
  if (wanted && !isPutBack) meetContradictions(change, lines, isChanged);
  const isRepaired = !!wanted && !isSame(top.syntax, change.found[0], change.target[0]);
  if (!snapshot && (isChanged || isRepaired)) {
    const { layer, modes, command } = unit;
    const shown = shownBefore(change, matcher, own);
    change.snapshot = { layer, modes, command: { ...command, children: [] }, owned: before, shown };
    change.isRepair = !isChanged;
  }
  removeInParts(change);
  findErasedByRemoval(change, matcher);
  return change;
}

function goesBack({ top, ownership, goal }: Context, key: string): boolean {
  const snapshot = ownership.snapshotOf(key);
  return (
    !!snapshot && touches(goal, key) && isWantedAs(top.syntax, snapshot.owned, goal.wanted.get(key))
  );
}

/** Format 1 recorded a borrowed unit as one that lasts. */
function isBorrowed(owned: OwnedUnit | undefined, wanted: Unit | undefined): boolean {
  return (
    owned?.origin === 'borrowed' ||
    (owned?.command.ownership === 'lasting' && wanted?.command.ownership === 'ours')
  );
}

function shownBefore(
  { place, unit, found, after }: UnitChange,
  matcher: Matcher,
  own: OwnedUnit | undefined,
): Command[] {
  if (!own && (!after || after.origin === 'borrowed')) return [...found];
  const { command } = adapted(
    place,
    own ? { ...own, command: union(own.command, unit.command) } : unit,
  );
  const shown: Command[] = matcher
    .reading(place, command)
    .map((each) => ({ ...each, basis: command.basis }));
  for (const each of [...(after?.displaced ?? []), ...found])
    if (place.shows(each.line) && !shown.some(({ line }) => line === each.line)) shown.push(each);
  // A default of ours is not shown, and yet must return in place of the line that it had replaced.
  if (own?.displaced?.length && shown.length === 0 && !place.rivalOf(command.line))
    shown.push(command);
  return shown;
}

/** They are in the way of a change. Beside a unit that stays as it is, they are drift. */
function meetContradictions(change: UnitChange, lines: OwnedLines, isChanged: boolean): void {
  const { place, unit, after } = change;
  const contradictions =
    place.syntax.contradictionsOf?.(place, adapted(place, after ?? unit), lines) ?? [];
  if (!isChanged) {
    change.foreignLines.push(...contradictions.map(({ path }) => path));
    return;
  }
  change.conflicts.push(...contradictions);
  const overwritten = contradictions.flatMap((each) => each.overwritten ?? []);
  change.found.push(...overwritten.map(({ command }) => command));
  const returning = overwritten.flatMap(({ command, returns }) => (returns ? command : []));
  if (after && returning.length > 0)
    change.after = { ...after, displaced: [...(after.displaced ?? []), ...returning] };
}

function putBack(
  change: UnitChange,
  matcher: Matcher,
  own: OwnedUnit | undefined,
  { owned, shown: inItsPlace, atRisk = [], erased = [] }: Snapshot,
): void {
  const { place, unit } = change;
  const command = own && adapted(place, own).command;
  const { line } = unit.command;
  // A switch erases a setting. If it has another value, someone has given it that.
  const isReplaced = (each: Command): boolean =>
    !!place.settingOf(each.line) && !!matcher.rivalOf(place, each.line);
  const shown = [...inItsPlace, ...[...erased, ...atRisk].filter((each) => !isReplaced(each))];
  change.after = owned;
  change.target = [...shown];
  const ofUnit = matcher.found(
    place,
    command,
    shown.find((each) => each.line === line),
  );
  change.found = [
    ...ofUnit.map((each) => ({ ...each, children: each.children.map(removable) })),
    ...shown.flatMap((each) => (each.line === line ? [] : matcher.found(place, undefined, each))),
  ];
}

export function removable(command: Command): Command {
  const ownership = command.ownership === 'lasting' ? 'ours' : command.ownership;
  return { ...command, ownership, children: command.children.map(removable) };
}

function provide(
  change: UnitChange,
  matcher: Matcher,
  own: OwnedUnit | undefined,
  wanted: Unit,
): void {
  const { place } = change;
  const { command } = adapted(place, { ...wanted, origin: own?.origin });
  const origin = own ? own.origin : takeOver(change, matcher, command);
  if (origin === 'borrowed') {
    change.after = { ...wanted, origin, displaced: change.before?.displaced };
    return;
  }
  const target = own?.carried ? withCarried(place, command, own.carried) : command;
  change.target = [target];
  change.found = matcher.found(place, own && adapted(place, own).command, target);
  const isShown = place.shows(command.line);
  const foreign = isShown ? matcher.foreignLinesOf(place, command) : [];
  const tolerated = own
    ? own.tolerated
    : isShown || command.ownership !== 'lasting'
      ? foreign
      : earlierUsers(place, command.line);
  if (place.syntax.program?.test(command.line)) rewriteProgram(change, command, foreign);
  else change.foreignLines.push(...foreign.filter((path) => !tolerated?.includes(path)));

  // A changed line of ours is drift, and not the operator's to get back, unless it is a setting of a port.
  const isDrift = !!own && !['label', 'tuning'].includes(place.settingOf(command.line)?.kind ?? '');
  const isThere = isShown && change.found.length > 0;
  const displaced = isDrift || isThere ? [] : displacedBy(change, matcher, command);
  change.after = {
    ...wanted,
    origin,
    tolerated,
    listsFallbacks: own ? own.listsFallbacks : origin === 'adopted' || undefined,
    displaced: displaced.length > 0 ? displaced : own?.displaced,
    carried: own?.carried,
    visible: visibleLines(place, command),
    fillsTrunk: own?.fillsTrunk,
  };
}

/**
 * A program that lacks a line of ours is written again. One that only has more lines is left, and
 * since their places in a new version are not known, they are in the way of that.
 */
function rewriteProgram(change: UnitChange, wanted: Command, foreign: readonly string[]): void {
  const [found] = change.found;
  if (!found) return;
  if (found.basis === wanted.basis) {
    if (isWithin(wanted, found)) change.foreignLines.push(...foreign);
    else change.found = [{ ...found, basis: GARBLED }];
  } else if (change.before && isWithin(change.before.command, found)) {
    const reason = `would be lost when "${wanted.line}" is written again`;
    change.conflicts.push(...foreign.map((path) => ({ path, reason })));
  }
}

export function isWithin(part: Command, whole: Command | undefined): boolean {
  if (!whole) return part.ownership === 'lasting';
  return part.children.every((child) => isWithin(child, childOf(whole, child.line)));
}
