/** What becomes of the operator's configuration in the place of a unit that is not ours yet. */
import type { Command } from '../commands/command.js';
import type { Matcher } from './match.js';
import type { OwnedUnit } from './ownership.js';
import { Block, blockOf } from './running-config.js';
import type { Place } from './syntax.js';
import type { UnitChange } from './change.js';

/** Adds what is in the way to the change's conflicts. */
export function takeOver(
  change: UnitChange,
  matcher: Matcher,
  command: Command,
): OwnedUnit['origin'] {
  const { place, unit, conflicts } = change;
  const verdict = place.syntax.takeoverOf(place, unit, matcher.lines);
  if (verdict === 'use') return 'borrowed';
  if (typeof verdict === 'object') {
    conflicts.push(verdict instanceof Block ? { path: place.pathOf(verdict.text) } : verdict);
    return 'adopted';
  }
  const path = place.pathOf(command.line);
  if (!place.shows(command.line)) {
    if (place.syntax.implies(place, command.line)) return 'borrowed';
    conflicts.push(...matcher.conflicts(place, command, false));
    return command.isFallback && place.rivalOf(command.line) ? 'adopted' : 'added';
  }
  const differences = matcher.conflicts(place, command, true);
  if (differences.length === 0 && isThereByChance(place, command))
    conflicts.push({ path, reason: 'is adopted only by a static request for its VNI' });
  else if (command.ownership === 'lasting' && differences.length === 0) return 'borrowed';
  else if (verdict === 'adopt') conflicts.push(...differences);
  else if (command.ownership === 'lasting')
    conflicts.push(...matcher.conflicts(place, command, false));
  else if (command.children.length === 0) return 'borrowed';
  else if (differences.length + matcher.foreignLines(place, command).length > 0)
    conflicts.push({ path });
  return 'adopted';
}

/** Unless it has our label too, as after a restore from an older backup. */
function isThereByChance(place: Place, command: Command): boolean {
  const { line, children, isAllocated } = command;
  const hasVni = place.syntax.segmentsIn(blockOf(place.syntax, [command])).some(({ vni }) => vni);
  const isOurs =
    children.length > 0 && children.every((each) => place.inside(line).shows(each.line));
  return !!isAllocated && hasVni && !isOurs;
}
