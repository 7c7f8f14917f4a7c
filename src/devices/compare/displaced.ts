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

/** What a unit has displaced returns when it goes, or passes to the next unit for that setting. */
export function returnDisplaced(changes: readonly UnitChange[]): void {
  const gone = changes.filter(({ before, after }) => before?.displaced?.length && !after);
  if (gone.length === 0) return;
  const settingOf = ({ place, unit: { command } }: UnitChange): string =>
    place.pathOf(place.settingOf(command.line)?.name ?? keywordOf(command.line));
  const staying = changes.flatMap((each) => (each.after ? { each, setting: settingOf(each) } : []));
  for (const change of gone) {
    const { place, unit, before, found, target } = change;
    const displaced = before?.displaced ?? [];
    const isKnown = !!place.settingOf(unit.command.line);
    const inherits = ({ after }: UnitChange): boolean =>
      !!after?.displaced?.some(({ line }) => line === displaced[0]?.line);
    // Of a command that we do not know, only a new line that starts alike is taken for the next value.
    const name = settingOf(change);
    const heir = staying.find(
      ({ each, setting }) => setting === name && (isKnown || !each.before || inherits(each)),
    )?.each;
    if (heir?.after) {
      const own = heir.after.displaced ?? [];
      if (!heir.isPutBack && !inherits(heir) && !(isKnown && own.length > 0))
        heir.after = { ...heir.after, displaced: [...own, ...displaced] };
    } else if (target.length === 0 && (found.length > 0 || !place.rivalOf(unit.command.line))) {
      const isOwn = ({ line }: Command): boolean => place.isSame(line, unit.command.line);
      target.push(
        ...displaced.flatMap((each) => {
          if (isOwn(each)) return found.length > 0 ? found : each;
          return place.shows(each.line) ? [] : each;
        }),
      );
    }
  }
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
