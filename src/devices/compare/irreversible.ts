/** An edit is sent only if it can be put back. */
import type { Command } from '../commands/command.js';
import { childOf } from './match.js';
import type { Conflict, Place } from './syntax.js';
import type { UnitChange } from './change.js';

/** The lines that the changes would take off the switch, and that could not be typed again. */
export function irreversible(changes: readonly UnitChange[], untypable: RegExp): Conflict[] {
  const reason = 'has a character that a terminal cannot take, so it could not be put back';
  const within = (place: Place, { line, children }: Command): Conflict[] => [
    ...(untypable.test(line) ? [{ path: place.pathOf(line), reason, isFinal: true }] : []),
    ...children.flatMap((child) => within(place.inside(line), child)),
  ];
  const going = (place: Place, shown: Command, found?: Command, target?: Command): Conflict[] => {
    if (!found) return [];
    if (!target || target.basis !== found.basis)
      return found.ownership === 'ours' ? within(place, shown) : [];
    return shown.children.flatMap((child) =>
      going(
        place.inside(shown.line),
        child,
        childOf(found, child.line),
        childOf(target, child.line),
      ),
    );
  };
  return changes.flatMap(({ place, snapshot, found, target }) =>
    (snapshot?.shown ?? []).flatMap((shown) => {
      const [was, is] = [found, target].map((side) => side.find(({ line }) => line === shown.line));
      return going(place, shown, was, is);
    }),
  );
}
