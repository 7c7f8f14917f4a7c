/**
 * A template may give a trunk's allowed VLANs as a whole. That list replaces the operator's, which
 * returns when it goes. The VLANs that other units add to that trunk stay in either.
 */
import { type Command, commandsOf, isOfTemplate } from '../commands/command.js';
import type { OwnedUnit } from './ownership.js';
import type { Place, Trunks } from './syntax.js';
import type { Context, UnitChange } from './change.js';

export function replaceLists(context: Context, changes: readonly UnitChange[]): void {
  const { trunks } = context.top.syntax;
  const ofTemplates = changes.filter(({ unit }) => isOfTemplate(unit));
  const ofLists = ofTemplates.filter(({ unit }) => trunks?.line.test(unit.command.line));
  for (const [path, port] of new Map(ofLists.map(({ place }) => [place.pathOf(''), place]))) {
    const ofPort = ofTemplates.filter(({ place }) => place.pathOf('') === path);
    const units = listUnitsIn(context, port, changes);
    const all = [...units, ...ofPort.map(({ unit }) => unit)];
    if (trunks && all.some(({ command }) => trunks.isWhole(command.line)))
      replaceList(context, trunks, port, ofPort, units);
  }
}

function replaceList(
  { ownership, lines }: Context,
  trunks: Trunks,
  port: Place,
  ofPort: readonly UnitChange[],
  units: readonly OwnedUnit[],
): void {
  const changes = ofPort.filter(({ unit }) => trunks.line.test(unit.command.line));
  const isWhole = (unit: OwnedUnit | undefined): boolean =>
    !!unit && trunks.isWhole(unit.command.line);
  const linesOf = (commands: readonly Command[]): string[] => commands.map(({ line }) => line);
  const blocks = port.block?.matching(trunks.line) ?? [];
  const shown = trunks.listOf(blocks.map(({ text }) => text));
  const displacedBy = ({ before }: UnitChange): string[] =>
    linesOf(before?.displaced ?? []).filter((line) => trunks.line.test(line));
  const replacing =
    changes.find(({ before }) => isWhole(before)) ??
    ofPort.find((each) => !changes.includes(each) && !each.after && displacedBy(each).length > 0);
  const theirs = blocks.filter((each) => !lines.has(each)).map(({ text }) => text);
  const original = replacing
    ? trunks.listOf(displacedBy(replacing))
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
  // A port that becomes routed loses its list with that.
  const isErased = ofPort.some(
    ({ after }) => after && port.syntax.erasedBy?.(after.command.line)?.test(trunks.none),
  );
  for (const [i, change] of changes.entries()) {
    change.found = [];
    change.target =
      i === 0 && !isErased && wanted.join() !== shown.join() ? commandsOf(wanted) : [];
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
