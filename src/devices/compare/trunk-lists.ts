/**
 * A template may give a trunk's allowed VLANs as a whole. That list replaces the operator's, which
 * returns when it goes. The VLANs that other units add to that trunk stay in either.
 */
import { type Command, commandsOf, isOfTemplate } from '../commands/command.js';
import type { OwnedUnit } from './ownership.js';
import type { Place, Trunks } from './syntax.js';
import type { Context, UnitChange } from './change.js';

/** Returns the changes that it has dealt with. */
export function replaceLists(context: Context, changes: readonly UnitChange[]): Set<UnitChange> {
  const { trunks } = context.top.syntax;
  const ofLists = changes.filter(
    ({ unit }) => isOfTemplate(unit) && trunks?.line.test(unit.command.line),
  );
  const done = new Set<UnitChange>();
  for (const { place } of ofLists) {
    const ofPort = ofLists.filter(
      (each) => !done.has(each) && each.place.pathOf('') === place.pathOf(''),
    );
    if (!trunks || ofPort.length === 0) continue;
    const units = listUnitsIn(context, place, changes);
    if (
      ![...units, ...ofPort.map(({ unit }) => unit)].some(({ command }) =>
        trunks.isWhole(command.line),
      )
    )
      continue;
    replaceList(context, trunks, place, ofPort, units);
    for (const each of ofPort) done.add(each);
  }
  return done;
}

function replaceList(
  { ownership, lines }: Context,
  trunks: Trunks,
  port: Place,
  changes: readonly UnitChange[],
  units: readonly OwnedUnit[],
): void {
  const isWhole = (unit: OwnedUnit | undefined): boolean =>
    !!unit && trunks.isWhole(unit.command.line);
  const linesOf = (commands: readonly Command[]): string[] => commands.map(({ line }) => line);
  const blocks = port.block?.matching(trunks.line) ?? [];
  const shown = trunks.listOf(blocks.map(({ text }) => text));
  const replacing = changes.find(({ before }) => isWhole(before))?.before;
  const theirs = blocks.filter((each) => !lines.has(each)).map(({ text }) => text);
  const original = replacing
    ? trunks.listOf(linesOf(replacing.displaced ?? []))
    : trunks.listOf(blocks.length > 0 && theirs.length === 0 ? [trunks.none] : theirs);

  const putBack = changes.find(({ isPutBack }) => isPutBack);
  const earlier = putBack && ownership.snapshotOf(putBack.key)?.shown;
  const wholes = units.filter(isWhole).map(({ command }) => command);
  const additions = units.filter((each) => !isWhole(each)).map(({ command }) => command);
  const wanted = trunks.listOf(
    earlier
      ? linesOf(earlier)
      : [...(wholes.length > 0 ? linesOf(wholes) : original), ...linesOf(additions)],
  );
  for (const [i, change] of changes.entries()) {
    change.found = [];
    change.target = i === 0 && wanted.join() !== shown.join() ? commandsOf(wanted) : [];
    change.snapshot &&= { ...change.snapshot, shown: commandsOf(shown) };
    if (change.after && !change.isPutBack) {
      const displaced = isWhole(change.after) ? commandsOf(original) : undefined;
      change.after = { ...change.after, origin: 'added', displaced };
    }
  }
}

/** The units for the list of a port, as they will be. The peer link has a name of its own in some. */
function listUnitsIn(
  { top, ownership }: Context,
  port: Place,
  changes: readonly UnitChange[],
): OwnedUnit[] {
  const units = new Map(ownership.inOrder().map((key) => [key, ownership.get(key)]));
  for (const { key, after } of changes) units.set(key, after);
  return [...units.values()].flatMap((unit) => {
    if (!unit || unit.isLeftover || !top.syntax.trunks?.line.test(unit.command.line)) return [];
    const place = top.inside(...unit.modes);
    return (port.block ? place.block === port.block : place.pathOf('') === port.pathOf(''))
      ? unit
      : [];
  });
}
