/** The operator's lines that a unit replaces, and that return when it goes. */
import { type Command, isOfTemplate, ours } from '../commands/command.js';
import { keywordOf, type Matcher } from './match.js';
import type { OwnedUnit } from './ownership.js';
import type { Block } from './running-config.js';
import type { Place } from './syntax.js';
import type { UnitChange } from './change.js';

/**
 * The operator's lines that a command may replace. A template can have any command, so there it is
 * each line that starts alike, that the command includes, or that it may erase.
 */
export function displacedBy(
  { place, unit, found }: UnitChange,
  matcher: Matcher,
  { line, slot, ownership }: Command,
): Command[] {
  const kind = place.settingOf(line)?.kind;
  const rivals = found.filter((each) => each.line !== line);
  if (!isOfTemplate(unit))
    return slot !== undefined || (ownership === 'ours' && kind !== 'tuning') ? rivals : [];
  const [erased, included] = [place.syntax.erasedBy?.(line), place.blocksOf(line)];
  const isAlike = ({ size, text }: Block): boolean =>
    !kind && size === 0 && keywordOf(text) === keywordOf(line) && !place.syntax.list?.test(text);
  return [
    ...(kind ? rivals : []),
    ...matcher.operatorsLines(place.block, (block) => included.includes(block)),
    ...matcher.restorableLines(
      place,
      (block) => !included.includes(block) && (isAlike(block) || !!erased?.test(block.text)),
    ),
  ];
}

/**
 * Once the switch has a unit: a line that is still shown was not replaced, unless the unit says it
 * too, replaces a list as a whole, or may erase it on its way out.
 */
export function reallyDisplaced(
  place: Place,
  { command, displaced }: OwnedUnit,
): Command[] | undefined {
  const isCertain =
    place.syntax.trunks?.isWhole(command.line) === true || !!place.syntax.erasedBy?.(command.line);
  if (isCertain) return displaced && [...displaced];
  const own = displaced?.length ? place.blocksOf(command.line) : [];
  return displaced?.filter(
    ({ line }) => !place.shows(line) || place.blocksOf(line).some((block) => own.includes(block)),
  );
}

/** What a unit has displaced returns when it goes, unless another unit keeps it away from then on. */
export function returnDisplaced(changes: readonly UnitChange[]): void {
  for (const change of changes) {
    const { place, unit, before, after, found, target, isPutBack } = change;
    if (isPutBack) withoutDisplaced(change, changes);
    if (after || !before?.displaced?.length) continue;
    const beside = siblingsOf(change, changes);
    const returning = before.displaced.filter((each) => !passOn(each, change, beside));
    if (target.length > 0 || (found.length === 0 && place.rivalOf(unit.command.line))) continue;
    for (const each of returning) {
      if (place.isSame(each.line, unit.command.line))
        target.push(...(found.length > 0 ? found : [each]));
      else if (!isInForce(place, each.line)) target.push(each);
      // Another unit may have typed it again after it was erased.
      for (const other of beside.filter((one) => !one.after))
        other.found = other.found.filter(({ line }) => !place.isSame(line, each.line));
    }
  }
}

/** What was shown once may have become the default since. */
function isInForce(place: Place, line: string): boolean {
  const { mayBeHidden } = place.syntax;
  return place.shows(line) || (mayBeHidden.test(line) && place.syntax.implies(place, line));
}

function siblingsOf(change: UnitChange, changes: readonly UnitChange[]): UnitChange[] {
  const { modes } = change.unit;
  return changes.filter(
    ({ unit }) =>
      unit !== change.unit &&
      unit.modes.length === modes.length &&
      unit.modes.every((each, i) => each === modes[i]),
  );
}

/** Returns whether a unit that stays has taken the line over. */
function passOn(
  displaced: Command,
  { place, unit }: UnitChange,
  beside: readonly UnitChange[],
): boolean {
  const { trunks } = place.syntax;
  const settingOf = (line: string): string | undefined => place.settingOf(line)?.name;
  const erases = (line: string): boolean => !!place.syntax.erasedBy?.(line)?.test(displaced.line);
  const setting = settingOf(displaced.line);
  const has = ({ displaced: own = [] }: OwnedUnit): boolean =>
    own.some(
      ({ line }) =>
        line === displaced.line || (setting !== undefined && settingOf(line) === setting),
    );
  const going = unit.command.line;
  const isHeir = ({ before, after }: UnitChange): boolean => {
    if (!after) return false;
    const { line } = after.command;
    if (has(after) || (!before && erases(line))) return true;
    if (trunks?.line.test(displaced.line)) return trunks.isWhole(line);
    if (setting !== undefined && setting === settingOf(line)) return true;
    if (erases(going)) return false;
    // Of a command that we do not know, only a new line that starts alike is taken for the next value.
    return settingOf(going) === undefined
      ? !before && settingOf(line) === undefined && keywordOf(line) === keywordOf(going)
      : settingOf(line) === settingOf(going);
  };
  const heir = beside.find(isHeir);
  if (heir?.after && !heir.isPutBack && !has(heir.after))
    heir.after = { ...heir.after, displaced: [...(heir.after.displaced ?? []), displaced] };
  return !!heir;
}

/** A later commit may have read a line that had only returned because an earlier one removed a unit. */
function withoutDisplaced(change: UnitChange, changes: readonly UnitChange[]): void {
  const { line } = change.unit.command;
  if (!isOfTemplate(change.unit) || change.target.every((each) => each.line === line)) return;
  const away = siblingsOf(change, changes).flatMap(({ isPutBack, after, place }) =>
    isPutBack && after?.displaced && place.syntax.erasedBy?.(after.command.line)
      ? after.displaced.map((each) => each.line)
      : [],
  );
  const isKept = (each: Command): boolean => each.line === line || !away.includes(each.line);
  change.target = change.target.filter(isKept);
  change.found = change.found.filter(isKept);
}

/** A template's line that stands for several goes one by one, if some are the operator's or gone. */
export function removeInParts(change: UnitChange): void {
  const { place, unit, before, after, isPutBack, found, target } = change;
  const { syntax } = place;
  const { line, children, ownership } = unit.command;
  if (after || before?.origin !== 'added' || !isOfTemplate(unit)) return;
  const parts = syntax.canonical(line);
  if (parts.length < 2 || children.length > 0 || ownership !== 'ours') return;
  const theirs = new Set(
    (isPutBack ? target : (before.displaced ?? [])).flatMap((each) => syntax.canonical(each.line)),
  );
  const going = parts.filter((each) => place.shows(each) && !theirs.has(each));
  if (going.length === parts.length) return;
  change.found = [
    ...found.filter((each) => each.line !== line),
    ...going.map((each) => ours(each, [], { undo: syntax.trunks?.removalOf(each) })),
  ];
}

/** What the operator has added since a command came would be erased when it goes. */
export function findErasedByRemoval(change: UnitChange, matcher: Matcher): void {
  const { place, unit, before, found, isPutBack, after } = change;
  const { line } = unit.command;
  const erased = place.syntax.erasedBy?.(line);
  if (!erased || after || isPutBack || !found.some((each) => each.line === line)) return;
  const returning = new Set(before?.displaced?.flatMap((each) => place.blocksOf(each.line)));
  const isLost = (block: Block): boolean => erased.test(block.text) && !returning.has(block);
  for (const each of matcher.operatorsLines(place.block, isLost))
    change.conflicts.push({
      path: place.pathOf(each.line),
      reason: `would be lost with "${line}"`,
    });
}
