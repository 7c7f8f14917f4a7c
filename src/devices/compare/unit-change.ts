/** What one unit needs on a switch: to be made, adopted, changed, removed or put back. */
import { type Command, ours, TEMPLATE_LAYERS } from '../commands/command.js';
import { type Goal, touches, union, type Unit } from '../commands/units.js';
import { childOf, keywordOf, Matcher, visibleLines } from './match.js';
import {
  adapted,
  isSame,
  isWantedAs,
  type OwnedLines,
  type OwnedUnit,
  type Ownership,
  type Snapshot,
} from './ownership.js';
import { Block, blockOf } from './running-config.js';
import type { Conflict, Place } from './syntax.js';

/** The basis of a program that differs in any way. */
const GARBLED = '!';

export interface UnitChange {
  readonly key: string;
  readonly unit: Unit;
  readonly place: Place;
  /** What the switch has in the unit's place, and what it is to have. */
  found: Command[];
  target: Command[];
  /** The ledger's record of it now, and once the switch has the target. */
  readonly before: OwnedUnit | undefined;
  after: OwnedUnit | undefined;
  /** To be kept, because this is the first change since the unit was confirmed. */
  snapshot?: Snapshot | undefined;
  /** It is wanted as it was, and the switch has drifted from that. */
  isRepair?: boolean;
  /** It is a membership that the port leaves before all other steps, and then takes up again. */
  isRejoined?: true;
  readonly isPutBack: boolean;
  readonly conflicts: Conflict[];
  readonly foreignLines: string[];
}

export interface Context {
  readonly top: Place;
  readonly goal: Goal;
  readonly ownership: Ownership;
  readonly lines: OwnedLines;
}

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
  const contradictions = place.syntax.contradictionsOf?.(place, adapted(place, unit), lines) ?? [];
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
  { owned, shown: inItsPlace, erased = [] }: Snapshot,
): void {
  const { place, unit } = change;
  const command = own && adapted(place, own).command;
  const { line } = unit.command;
  // A switch erases a setting. If it has another value, someone has given it that.
  const isReplaced = (each: Command): boolean =>
    !!place.settingOf(each.line) && !!matcher.rivalOf(place, each.line);
  const shown = [...inItsPlace, ...erased.filter((each) => !isReplaced(each))];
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
  const { command } = adapted(place, wanted);
  const origin = own ? own.origin : takeOver(change, matcher, command);
  if (origin === 'borrowed') {
    change.after = { ...wanted, origin, displaced: change.before?.displaced };
    return;
  }
  change.target = [command];
  change.found = matcher.found(place, own && adapted(place, own).command, command);
  const [found] = change.found;
  const isShown = place.shows(command.line);
  const foreign =
    isShown && command.ownership === 'ours' ? matcher.foreignLines(place, command) : [];
  const tolerated = own ? own.tolerated : foreign;
  if (found && place.syntax.program?.test(command.line)) {
    if (foreign.length > 0 || !isWithin(command, found))
      change.found = [{ ...found, basis: GARBLED }];
  } else change.foreignLines.push(...foreign.filter((path) => !tolerated?.includes(path)));

  if (found && isShown && isRemadeForItsOwner(found, command)) {
    const [read] = matcher.reading(place, found);
    if (read) change.target = [withOperatorsLines(place, command, found, read)];
  }
  // A changed line of ours is drift, and not the operator's to get back, unless it is a setting of a port.
  const isDrift = !!own && !['label', 'tuning'].includes(place.settingOf(command.line)?.kind ?? '');
  const displaced = isDrift || (found && isShown) ? [] : displacedBy(change, matcher, command);
  change.after = {
    ...wanted,
    origin,
    tolerated,
    displaced: displaced.length > 0 ? displaced : own?.displaced,
    visible: visibleLines(place, command),
    fillsTrunk: own?.fillsTrunk,
  };
}

/** For a unit that is not ours yet. */
function takeOver(change: UnitChange, matcher: Matcher, command: Command): OwnedUnit['origin'] {
  const { place, unit, conflicts } = change;
  const verdict = place.syntax.takeoverOf(place, unit, matcher.lines);
  if (verdict === 'use') return 'borrowed';
  if (typeof verdict === 'object') {
    conflicts.push(verdict instanceof Block ? { path: place.pathOf(verdict.text) } : verdict);
    return 'adopted';
  }
  const path = place.pathOf(command.line);
  if (!place.shows(command.line)) {
    if (place.syntax.implies(place, command.line)) return 'borrowed';
    conflicts.push(...matcher.conflicts(place, command, false));
    return command.isFallback && place.rivalOf(command.line) ? 'adopted' : 'added';
  }
  const differences = matcher.conflicts(place, command, true);
  if (differences.length === 0 && isThereByChance(place, command))
    conflicts.push({ path, reason: 'is adopted only by a static request for its VNI' });
  else if (command.ownership === 'lasting' && differences.length === 0) return 'borrowed';
  else if (verdict === 'adopt') conflicts.push(...differences);
  else if (command.ownership === 'lasting')
    conflicts.push(...matcher.conflicts(place, command, false));
  else if (command.children.length === 0) return 'borrowed';
  else if (differences.length + matcher.foreignLines(place, command).length > 0)
    conflicts.push({ path });
  return 'adopted';
}

/** Unless it has our label too, as after a restore from an older backup. */
function isThereByChance(place: Place, command: Command): boolean {
  const { line, children, isAllocated } = command;
  const hasVni = place.syntax.segmentsIn(blockOf(place.syntax, [command])).some(({ vni }) => vni);
  const isOurs =
    children.length > 0 && children.every((each) => place.inside(line).shows(each.line));
  return !!isAllocated && hasVni && !isOurs;
}

/**
 * The operator's lines that a command may replace. A template can have any command, so there it is
 * each line that starts alike or may be erased; the ledger keeps those that then really go.
 */
function displacedBy(
  { place, unit, found }: UnitChange,
  matcher: Matcher,
  command: Command,
): Command[] {
  const { line, slot, ownership } = command;
  const kind = place.settingOf(line)?.kind;
  const isTemplate = TEMPLATE_LAYERS.some((layer) => layer === unit.layer);
  const rivals = found.filter((each) => each.line !== line);
  if (!isTemplate)
    return slot !== undefined || (ownership === 'ours' && kind !== 'tuning') ? rivals : [];
  const erased = place.syntax.erasedBy?.(line);
  const isAlike = ({ size, text }: Block): boolean =>
    !kind && size === 0 && keywordOf(text) === keywordOf(line);
  return [
    ...(kind ? rivals : []),
    ...matcher.restorableLines(place, (block) => isAlike(block) || !!erased?.test(block.text)),
  ];
}

/** A basis starts with what the block is for. The operator's lines do not pass to another tenant. */
function isRemadeForItsOwner(found: Command, wanted: Command): boolean {
  const [was, is] = [found, wanted].map(({ basis }) => String(basis).split(' ', 1)[0]);
  return found.basis !== wanted.basis && was === is;
}

/** A block that is made again keeps the operator's lines, also those that stand in for ours. */
function withOperatorsLines(place: Place, wanted: Command, found: Command, read: Command): Command {
  const inner = place.inside(wanted.line);
  const own = wanted.children.flatMap((child) => {
    const [present, shown] = [childOf(found, child.line), childOf(read, child.line)];
    if (present && shown) return withOperatorsLines(inner, child, present, shown);
    return present && inner.rivalOf(child.line) ? [] : child;
  });
  const theirs = read.children.filter(({ line }) => !childOf(found, line));
  return { ...wanted, children: [...own, ...theirs] };
}

export function isWithin(part: Command, whole: Command | undefined): boolean {
  if (!whole) return part.ownership === 'lasting';
  return part.children.every((child) => isWithin(child, childOf(whole, child.line)));
}
