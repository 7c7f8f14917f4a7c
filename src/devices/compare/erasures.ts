/**
 * A command for an interface may erase other lines there, as `vrf member` does with addresses. A
 * template can have any command, so all of the operator's lines there are noted before it is sent.
 */
import { type Command, ours, SETTINGS_LAYERS, TEMPLATE_LAYERS } from '../commands/command.js';
import { Matcher } from './match.js';
import { membershipOf } from './port-channels.js';
import type { Place } from './syntax.js';
import type { Context, UnitChange } from './unit-change.js';

const LAYERS: readonly string[] = [...SETTINGS_LAYERS, ...TEMPLATE_LAYERS];

/** Once the switch has been read after the push, only the lines that are really gone are kept. */
export function noteErasures(
  { top, ownership, lines }: Context,
  changes: readonly UnitChange[],
  isToBeSent: boolean,
): void {
  const inInterfaces = changes.filter(
    ({ unit: { layer, modes } }) =>
      LAYERS.includes(layer) && modes.length === 1 && modes[0]?.startsWith('interface '),
  );
  const matcher = new Matcher(lines, undefined);
  const noted = new Set<string>();
  for (const change of inInterfaces) {
    const snapshot = change.snapshot ?? ownership.snapshotOf(change.key);
    const name = change.unit.modes.join();
    const place = top.inside(name);
    if (!snapshot || change.isPutBack || !place.block || lines.has(place.block)) continue;
    const erased = snapshot.erased?.filter(({ line }) => isGone(place, line)) ?? [];
    if (isToBeSent && !noted.has(name)) {
      const siblings = changes.filter(({ unit }) => unit.modes.join() === name);
      erased.push(...bystanders(matcher, place, siblings));
      noted.add(name);
    }
    if (erased.length > 0 || snapshot.erased) change.snapshot = { ...snapshot, erased };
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
    ...fragileDefaults.flatMap((line) => (place.rivalOf(line) ? [] : ours(line))),
  ];
}
