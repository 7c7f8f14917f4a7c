/**
 * A command for an interface may erase other lines there, as `vrf member` does with addresses. A
 * template can have any command, so all of the operator's lines there are noted before it is sent.
 */
import { type Command, isOfUser, ours } from '../commands/command.js';
import { Matcher } from './match.js';
import { membershipOf } from './port-channels/forecast.js';
import type { Place } from './syntax.js';
import type { Context, UnitChange } from './change.js';

/** Once the push has ended, only the lines that are really gone are kept. */
export function noteErasures(
  { top, ownership, lines }: Context,
  changes: readonly UnitChange[],
  isToBeSent: boolean,
): void {
  const inInterfaces = changes.flatMap((change) => {
    const { modes } = change.unit;
    const snapshot = change.snapshot ?? ownership.snapshotOf(change.key);
    const [name = '', deeper] = modes;
    const isInInterface = isOfUser(change.unit) && name.startsWith('interface ') && !deeper;
    return snapshot && isInInterface && !change.isPutBack ? { change, snapshot, name } : [];
  });
  const noted = new Set(
    inInterfaces.flatMap(({ snapshot, name }) => (snapshot.atRisk ? name : [])),
  );
  for (const { change, snapshot, name } of inInterfaces) {
    const place = top.inside(name);
    const { atRisk, erased = [] } = snapshot;
    if (!isToBeSent && atRisk) {
      const gone = [...erased, ...atRisk].filter(({ line }) => isGone(place, line));
      change.snapshot = { ...snapshot, atRisk: undefined, erased: gone };
    } else if (isToBeSent && !noted.has(name) && place.block && !lines.has(place.block)) {
      const siblings = changes.filter(({ unit }) => unit.modes.join() === name);
      change.snapshot = {
        ...snapshot,
        atRisk: bystanders(new Matcher(lines, undefined), place, siblings),
      };
      noted.add(name);
    }
  }
}

function isGone(place: Place, line: string): boolean {
  return place.blocksOf(line).length === 0 && !place.syntax.implies(place, line);
}

/** The operator's lines for which no unit answers, and no port channel. */
function bystanders(matcher: Matcher, place: Place, changes: readonly UnitChange[]): Command[] {
  const { mayBeHidden, portChannels, fragileDefaults = [] } = place.syntax;
  const commands = changes.flatMap(({ unit, found, after }) => [
    unit.command,
    ...found,
    ...(after?.displaced ?? []),
  ]);
  const taken = new Set(
    commands.flatMap(({ line }) => [...place.blocksOf(line), place.rivalOf(line)]),
  );
  const isInChannel =
    !!membershipOf(place) || commands.some(({ line }) => portChannels?.channelOf(line));
  return [
    ...matcher.restorableLines(
      place,
      (block) =>
        !taken.has(block) &&
        !mayBeHidden.test(block.text) &&
        !(isInChannel && portChannels?.inherited.test(block.text)),
    ),
    ...fragileDefaults.flatMap((line) => (place.syntax.implies(place, line) ? ours(line) : [])),
  ];
}
