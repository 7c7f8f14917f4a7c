/** A template's line that is edited to another spelling has another key, but is the same line on the switch. */
import { isOfTemplate } from '../commands/command.js';
import type { Unit } from '../commands/units.js';
import type { Context } from './change.js';
import type { OwnedUnit } from './ownership.js';

export interface Rewritten {
  /** In it, a unit in its new spelling has the record of the old one until it has its own. */
  readonly context: Context;
  /** The keys of the old spellings, which have nothing to remove. */
  readonly superseded: ReadonlySet<string>;
}

export function rewrittenIn(context: Context, known: readonly string[]): Rewritten {
  const { top, goal, ownership } = context;
  const meaningOf = ({ modes, command }: Unit): string =>
    [...modes, command.line].flatMap((line) => top.syntax.canonical(line)).join('\n');
  const leaving = new Map<string, string>();
  for (const key of known) {
    const unit = goal.wanted.has(key) ? undefined : ownership.get(key);
    if (unit && isOfTemplate(unit) && unit.command.ownership !== 'mode' && !unit.isLeftover)
      leaving.set(meaningOf(unit), key);
  }
  const [superseded, inherited] = [new Set<string>(), new Map<string, OwnedUnit>()];
  for (const [key, unit] of leaving.size > 0 ? goal.wanted : []) {
    const formerKey = isOfTemplate(unit) ? leaving.get(meaningOf(unit)) : undefined;
    const former = formerKey === undefined ? undefined : ownership.get(formerKey);
    if (formerKey === undefined || !former) continue;
    const command = { ...former.command, line: unit.command.line };
    superseded.add(formerKey);
    inherited.set(key, { ...former, modes: unit.modes, command });
  }
  return {
    superseded,
    context: {
      ...context,
      ownership: {
        get: (key) => ownership.get(key) ?? inherited.get(key),
        snapshotOf: (key) => ownership.snapshotOf(key),
        inOrder: (keys) => ownership.inOrder(keys),
      },
    },
  };
}
