/**
 * Entering a mode makes it, and so does joining a port channel. Such a mode is recorded, and looked
 * at again when a unit leaves it. The lines of its record are those that it got from its first member.
 */
import { type Command, isOfTemplate, isOfUser, lasting, mode } from '../commands/command.js';
import { isModeKey, modeKey, unitKey } from '../commands/units.js';
import { isSame, type OwnedUnit } from './ownership.js';
import type { Block } from './running-config.js';
import type { Place } from './syntax.js';
import type { Context, UnitChange } from './change.js';
import { earlierUsers } from './match.js';

export function modeChanges(context: Context, changes: readonly UnitChange[]): UnitChange[] {
  const { layers, container, portChannels } = context.top.syntax;
  const byMode = new Map<string, { path: string[]; users: UnitChange[] }>();
  const byLayer = changes.toSorted(
    (a, b) => layers.indexOf(a.unit.layer) - layers.indexOf(b.unit.layer),
  );
  for (const change of byLayer) {
    const { modes, command } = change.unit;
    const channel = portChannels?.channelOf(command.line);
    const paths = modes.map((_, depth) => modes.slice(0, depth + 1));
    if (channel) paths.unshift([channel]);
    if (isOfTemplate(change.unit)) paths.push([...modes, command.line]);
    for (const path of paths) {
      if (!container?.test(path.at(-1) ?? '')) continue;
      const group = byMode.get(modeKey(path)) ?? { path, users: [] };
      byMode.set(modeKey(path), group);
      group.users.push(change);
    }
  }
  return [...byMode.values()].flatMap(({ path, users }) => modeChange(context, path, users) ?? []);
}

function modeChange(
  context: Context,
  path: readonly string[],
  users: readonly UnitChange[],
): UnitChange | undefined {
  const { top, ownership } = context;
  const [key, modes, line] = [modeKey(path), path.slice(0, -1), path.at(-1) ?? ''];
  // A template may own the mode. When that goes, the mode stays ours for as long as others need it.
  const owner = users.find((each) => each.key === unitKey(modes, line));
  const isHandedOver = owner?.before?.origin === 'added' && !owner.after;
  if (!isHandedOver && (owner ?? ownership.get(unitKey(modes, line)))) return undefined;
  const [place, before, snapshot] = [
    top.inside(...modes),
    ownership.get(key),
    ownership.snapshotOf(key),
  ];
  const isPutBack = users.some((each) => each.isPutBack && each.key === snapshot?.follows);
  const isShown = place.shows(line);
  const isMade =
    isHandedOver || (!isShown && users.some(({ after, target }) => after && target.length > 0));
  if (!before && !isMade && !isPutBack) return undefined;

  const layer = users[0]?.unit.layer ?? '';
  const command = before?.command ?? mode(line, []);
  const tolerated = before || isShown ? before?.tolerated : earlierUsers(place, line);
  const unit: OwnedUnit = { layer, modes, command, origin: 'added', tolerated };
  const inside = users.filter((each) => each.unit.modes[modes.length] === line);
  const inherited = new Set(command.children.map((each) => each.line));
  const isUsed =
    users.some(({ after }) => after && !after.isLeftover) ||
    inside.some(({ target }) => target.some((each) => !inherited.has(each.line))) ||
    (isShown &&
      (isHandedOver || isBare(place.inside(line), command, users)) &&
      hasOtherUnit(context, path, users));
  const wasThere = isPutBack && !!snapshot?.shown.length;
  const after =
    (wasThere ? snapshot.owned : undefined) ?? (isUsed && (before || isMade) ? unit : undefined);
  if (owner && after) owner.found = owner.found.map((each) => ({ ...each, ownership: 'mode' }));
  return {
    ...{ key, unit, place, before, after, isPutBack, conflicts: [], foreignLines: [] },
    target: wasThere && !isShown ? [lasting(line)] : [],
    found: before && isShown && !owner ? [lasting(line)] : [],
  };
}

/** Whether it shows no more than it has inherited and these units have. Any other mode stays anyway. */
function isBare({ block }: Place, record: Command, users: readonly UnitChange[]): boolean {
  const own = new Set(users.flatMap(({ place, unit }) => place.blocksOf(unit.command.line)));
  return (block?.size ?? 0) <= own.size + record.children.length;
}

/** Only the ledger tells, because a default is not shown. */
function hasOtherUnit(
  { top, ownership }: Context,
  path: readonly string[],
  users: readonly UnitChange[],
): boolean {
  const changing = new Set(users.map(({ key }) => key));
  return ownership.inOrder().some((key) => {
    const unit = !isModeKey(key) && !changing.has(key) && ownership.get(key);
    if (!unit || unit.isLeftover) return false;
    const { line } = unit.command;
    const isMembership = top.syntax.portChannels?.channelOf(line) === path.join();
    return isMembership ? top.inside(...unit.modes).shows(line) : key.startsWith(modeKey(path));
  });
}

/** The lines that a mode still has of those that it got from its first member. They go with it. */
export function inheritedBy({ place, before }: UnitChange): Block[] {
  if (before?.command.ownership !== 'mode') return [];
  const inner = place.inside(before.command.line);
  return before.command.children.flatMap(({ line }) => inner.blocksOf(line));
}

/** Once it is known which modes go. What they had inherited must not return, and make them again. */
export function vacateModes(modes: readonly UnitChange[], units: readonly UnitChange[]): void {
  for (const change of modes) {
    change.found = change.found.filter(({ ownership }) => ownership === 'ours');
    if (change.after || !change.before) continue;
    for (const each of units) if (each.key.startsWith(change.key)) each.target = [];
  }
}

/** A mode that comes, goes or changes is put back with the first unit that has caused it. */
export function snapshotModes(
  { top, ownership }: Context,
  modes: readonly UnitChange[],
  units: readonly UnitChange[],
): void {
  for (const change of modes) {
    const { key, unit, before, after, place } = change;
    if (ownership.snapshotOf(key) || isSame(top.syntax, before?.command, after?.command)) continue;
    const { line } = unit.command;
    const follows = units.find(
      (each) =>
        each.snapshot &&
        (each.key.startsWith(key) ||
          top.syntax.portChannels?.channelOf(each.unit.command.line) === line),
    )?.key;
    const shown: Command[] = place.shows(line)
      ? [
          mode(
            line,
            inheritedBy(change).map(({ text }) => text),
          ),
        ]
      : [];
    if (follows !== undefined) change.snapshot = { ...unit, owned: before, shown, follows };
  }
}

/** Whether it joins, leaves, makes, deletes or tunes a port channel. Its VLANs concern no other port. */
export function reachesOtherPorts({ place, unit, before, after }: UnitChange): boolean {
  const { portChannels, container } = place.syntax;
  const { line, ownership } = unit.command;
  const isChannel = (text = ''): boolean =>
    text.startsWith('interface ') && !!container?.test(text);
  if (ownership === 'mode') return isChannel(line) && (!before || !after);
  return !!portChannels?.channelOf(line) || (isOfUser(unit) && isChannel(unit.modes[0] ?? line));
}
