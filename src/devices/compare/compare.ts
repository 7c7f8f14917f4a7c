/** From what a switch shows to what is wanted, touching only what the controller owns. */
import type { Work } from '../../tree/index.js';
import { type Command, isOfTemplate, type Step, stepsBetween } from '../commands/command.js';
import { type Goal, isModeKey, layered, type Unit } from '../commands/units.js';
import { carryOperatorsLines } from './carried-lines.js';
import type { Context, UnitChange } from './change.js';
import { returnDisplaced } from './displaced.js';
import { noteErasures } from './erasures.js';
import { noteFullTrunks, spellOutFullTrunks } from './full-trunks.js';
import { inheritedBy, modeChanges, snapshotModes, vacateModes } from './modes.js';
import { OwnedLines, type Ownership, UNSETTLED } from './ownership.js';
import { departuresIn } from './port-channels/departures.js';
import { noteDeviations, restoreDeviations } from './port-channels/deviations.js';
import { followPortChannels } from './port-channels/members.js';
import { findRespelled, noteLookAlikes } from './respelled.js';
import { rewrittenIn } from './rewritten.js';
import { type Block, blockOf } from './running-config.js';
import { spelled } from './spelling.js';
import { type Conflict, pathThrough, type Place } from './syntax.js';
import { replaceLists } from './trunk-lists.js';
import { changeOf, isWithin, removable } from './unit-change.js';

export interface Comparison {
  readonly steps: readonly Step[];
  /** If there are any, the steps must not be sent. */
  readonly conflicts: readonly Conflict[];
  /** The paths of lines that someone has added to blocks of ours. */
  readonly foreignLines: readonly string[];
  /** Wanted units last, in their order. */
  readonly changes: readonly UnitChange[];
}

/** `mayOverwrite` has the paths of the operator's lines and blocks that are no conflict. */
export function* compare(
  top: Place,
  ownership: Ownership,
  goal: Goal,
  mayOverwrite: readonly string[] = [],
): Work<Comparison> {
  const read: Context = { top, goal, ownership, lines: new OwnedLines(top, ownership) };
  const known = ownership.inOrder(
    goal.stale === 'all' ? undefined : new Set([...goal.stale, ...goal.wanted.keys()]),
  );
  spellOutFullTrunks(read, known);
  const keys = [...known.filter((each) => !goal.wanted.has(each)), ...goal.wanted.keys()];
  let units = yield* unitChanges(read, keys);
  const departures = departuresIn(read, units);
  const { context } = departures;
  if (context !== read) units = yield* unitChanges(context, keys);
  const modes = modeChanges(context, units);
  const changes = [...modes, ...units];
  removeUnused(context, changes);
  vacateModes(modes, units);
  findTakenVnis(context, changes);
  findOverriddenLines(context, units);
  keepUnstarted(changes);
  const preparation = [...departures.steps, ...followPortChannels(top, departures, changes)];
  snapshotModes(context, modes, units);

  const byKey = new Map(units.map((change) => [change.key, change]));
  const oldestFirst = new Set([
    ...modes,
    ...known.flatMap((key) => byKey.get(key) ?? []),
    ...changes,
  ]);
  const side = (all: Iterable<UnitChange>, name: 'found' | 'target'): Unit[] =>
    [...all].flatMap(({ unit, place, [name]: commands }) =>
      commands.map((command) => ({ ...unit, command: withSlots(place, command) })),
    );
  const { layers } = top.syntax;
  const edit = yield* stepsBetween(
    layered(layers, side(oldestFirst, 'found')),
    layered(layers, side(changes, 'target')),
  );
  const steps = [...preparation, ...spelled(context.top, edit)];
  if (steps.length === 0) steps.push(...restoreDeviations(context, units));
  noteDeviations(top, units);
  noteErasures(read, units, steps.length > 0);
  noteLookAlikes(context, units, steps.length > 0);
  const isPermitted = ({ path, isFinal }: Conflict): boolean =>
    !isFinal && mayOverwrite.some((each) => `${path} / `.startsWith(`${each} / `));
  return {
    steps,
    conflicts: changes.flatMap((each) => each.conflicts).filter((each) => !isPermitted(each)),
    foreignLines: [...new Set(changes.flatMap((each) => each.foreignLines))],
    changes,
  };
}

function* unitChanges(given: Context, keys: readonly string[]): Work<UnitChange[]> {
  const { context, superseded } = rewrittenIn(given, keys);
  const changes: UnitChange[] = [];
  for (const key of keys) {
    const change = isModeKey(key) ? undefined : changeOf(context, key);
    if (change) changes.push(change);
    yield;
  }
  tieRepairs(changes);
  noteFullTrunks(context, changes);
  for (const change of changes)
    if (superseded.has(change.key)) [change.found, change.target] = [[], []];
  returnDisplaced(changes.filter(({ key }) => !superseded.has(key)));
  replaceLists(context, changes);
  carryOperatorsLines(context, changes);
  findRespelled(context, changes);
  return changes;
}

/** Drift that a change repairs on its way returns if the change is put back. A mere repair stays. */
function tieRepairs(changes: readonly UnitChange[]): void {
  const follows = changes.find(({ snapshot, isRepair }) => snapshot && !isRepair)?.key;
  for (const change of changes.filter(({ isRepair }) => isRepair))
    change.snapshot =
      follows === undefined ? undefined : change.snapshot && { ...change.snapshot, follows };
}

/**
 * What lasts goes only if we added it and nothing uses it, or in a put-back. A block of ours that
 * the operator's lines depend on is a conflict.
 */
function removeUnused({ top, goal, lines }: Context, changes: readonly UnitChange[]): void {
  const gone = new Set<Block>();
  const leaving = changes.flatMap((change) => {
    const { found, target, unit, after } = change;
    const command = found.find(({ line }) => line === unit.command.line);
    const kept = target.find(({ line }) => line === unit.command.line);
    if (!command || command.ownership === 'mode' || (unit.command.ownership === 'mode' && after))
      return [];
    return kept && kept.basis === command.basis ? [] : { change, command, isRemade: !!kept };
  });
  const rank = ({ change: { unit }, command }: (typeof leaving)[number]): number => {
    if (command.ownership === 'ours') return Infinity;
    const layer = top.syntax.layers.indexOf(unit.layer);
    return layer + (unit.command.ownership === 'mode' ? unit.modes.length / 10 - 0.9 : 0);
  };
  for (const { change, command } of leaving) {
    if (command.ownership === 'ours')
      for (const block of change.place.blocksOf(command.line)) gone.add(block);
    else for (const block of inheritedBy(change)) gone.add(block);
  }
  for (const { change, command, isRemade } of leaving.sort((a, b) => rank(b) - rank(a) || 0)) {
    const { place, before, isPutBack } = change;
    // A leftover is no drift, so a comparison of the whole switch leaves it alone.
    const mayGo = before?.origin === 'added' && !(before.isLeftover && goal.stale === 'all');
    const isFinal = top.syntax.withoutNegation?.test(command.line);
    const users = top.syntax
      .usersOf?.(place, command.line)
      ?.filter(
        (path) =>
          !path.some((block) => gone.has(block)) && !before?.tolerated?.includes(pathThrough(path)),
      );
    if (command.ownership === 'ours') {
      const theirs = users?.filter((path) => !path.some((block) => lines.has(block))) ?? [];
      for (const path of theirs) {
        const reason = `would be lost with "${command.line}"`;
        change.conflicts.push({ path: pathThrough(path), reason });
      }
    } else if (isRemade) continue;
    else if (isPutBack ? !isFinal && !users?.length : mayGo && users?.length === 0) {
      change.found = change.found.map((each) => (each === command ? removable(each) : each));
      for (const block of place.blocksOf(command.line)) gone.add(block);
    } else if (before && !change.after) {
      const isMode = before.command.ownership === 'mode';
      change.after = isMode ? before : { ...before, isLeftover: true };
    }
  }
}

/** A VNI that the operator has in another VLAN or VRF. A switch refuses it while that block keeps it. */
function findTakenVnis({ top, lines }: Context, changes: readonly UnitChange[]): void {
  const fresh = changes.filter(
    ({ before, target, unit }) => !before && target.length > 0 && unit.modes.length === 0,
  );
  if (fresh.length === 0) return;
  const { syntax, root } = top;
  let taken: Map<string, string> | undefined;
  const keyOf = (line: string, vni: number | undefined): string =>
    `${line.split(' ', 1)[0] ?? ''} ${vni ?? ''}`;
  for (const { unit, conflicts } of fresh) {
    for (const { vni, line } of syntax.segmentsIn(blockOf(syntax, [unit.command]))) {
      taken ??= new Map(
        syntax.segmentsIn(root).map((each) => [keyOf(each.line, each.vni), each.line]),
      );
      const other = vni === undefined ? undefined : taken.get(keyOf(line, vni));
      const block = other === undefined ? undefined : root.get(other);
      if (block && other !== line && !lines.has(block))
        conflicts.push({
          path: block.text,
          reason: `has the VNI ${vni ?? ''}, which "${line}" needs`,
          isFinal: !changes.some((each) => each.after && each.unit.command.line === other),
        });
    }
  }
}

/** A line of ours to which a template, in other words, would give another value. */
function findOverriddenLines({ lines }: Context, changes: readonly UnitChange[]): void {
  const isAbout = ({ place, unit }: UnitChange, path: string): boolean =>
    place
      .blocksOf(unit.command.line)
      .some(({ text }) => `${path} / `.startsWith(`${place.pathOf(text)} / `));
  for (const { place, unit, before, target, conflicts } of changes) {
    const { line } = unit.command;
    const rival = !before && target.length > 0 && isOfTemplate(unit) && place.rivalOf(line);
    if (!rival || !lines.has(rival) || lines.isLeftover(rival)) continue;
    const path = place.pathOf(rival.text);
    if (!changes.some((each) => isAbout(each, path)))
      conflicts.push({
        path,
        reason: `is intended too, and would become "${line}"`,
        isFinal: true,
      });
  }
}

/** An edit that was cut short before it added anything has left nothing that must be made again. */
function keepUnstarted(changes: readonly UnitChange[]): void {
  const wantedFor = ({ target }: UnitChange, { line }: Command): Command | undefined =>
    target.find((each) => each.line === line);
  if (
    !changes.every((change) =>
      change.found.every((each) => isWithin(each, wantedFor(change, each))),
    )
  )
    return;
  for (const change of changes) {
    change.found = change.found.map((each) =>
      each.basis === UNSETTLED ? { ...each, basis: wantedFor(change, each)?.basis } : each,
    );
  }
}

/** A value that the next one overwrites needs no removal, whoever set it. */
function withSlots(place: Place, command: Command): Command {
  const { line, children } = command;
  if (children.length > 0) {
    const inner = place.inside(line);
    return { ...command, children: children.map((child) => withSlots(inner, child)) };
  }
  const setting = place.settingOf(line);
  return setting && setting.kind !== 'exclusive' ? { ...command, slot: setting.name } : command;
}
