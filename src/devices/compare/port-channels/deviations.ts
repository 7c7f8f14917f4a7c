/**
 * A member should show what its channel does. Where it did not before it left, or does not when it
 * is back, the put-back makes up the difference.
 */
import type { Step } from '../../commands/command.js';
import type { Context, UnitChange } from '../change.js';
import type { Place } from '../syntax.js';
import { inheritedLines, membershipOf } from './forecast.js';

/** `read` is the switch before any port has left. */
export function noteDeviations(read: Place, changes: readonly UnitChange[]): void {
  for (const change of changes) {
    const { unit, snapshot } = change;
    if (!snapshot || snapshot.deviation || !read.syntax.portChannels?.channelOf(unit.command.line))
      continue;
    const port = read.inside(...unit.modes);
    const name = read.syntax.portChannels.channelOf(membershipOf(port) ?? '');
    if (name === undefined || !snapshot.shown.some(({ line }) => port.shows(line))) continue;
    const channel = read.inside(name);
    const deviation = {
      extra: inheritedLines(port).filter((line) => !channel.block?.has(line)),
      lacking: inheritedLines(channel).filter((line) => !port.block?.has(line)),
    };
    change.snapshot = { ...snapshot, deviation };
  }
}

/** Once all else is back, so that each member is in its channel. */
export function restoreDeviations(
  { top, ownership }: Context,
  changes: readonly UnitChange[],
): Step[] {
  const rules = top.syntax.portChannels;
  const byPort = new Map<string, Step>();
  for (const { key, place, unit, isPutBack } of changes) {
    const deviation = isPutBack ? ownership.snapshotOf(key)?.deviation : undefined;
    const channel = deviation && rules?.channelOf(membershipOf(place) ?? '');
    if (!rules || !channel) continue;
    const { extra, lacking } = deviation;
    const shared = inheritedLines(top.inside(channel)).filter((line) => !lacking.includes(line));
    const commands = rules.between(inheritedLines(place), [...shared, ...extra]);
    const [line = '', children] = [
      unit.modes[0],
      commands.map((each) => ({ line: each, children: [] })),
    ];
    if (children.length > 0) byPort.set(line, { line, children });
  }
  return [...byPort.values()];
}
