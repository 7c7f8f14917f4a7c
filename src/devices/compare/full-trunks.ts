/** A trunk whose list has every VLAN shows none, like one that the operator has left open. */
import type { Block } from './running-config.js';
import type { Context, UnitChange } from './change.js';

/** A list that gets its last VLAN is no longer shown. The ledger tells that from a trunk that had none. */
export function noteFullTrunks({ top }: Context, changes: readonly UnitChange[]): void {
  const { trunks } = top.syntax;
  const counts = new Map<Block, number>();
  for (const change of changes) {
    const { place, unit, found, target, after } = change;
    const isAdded = after && found.length === 0 && target.length > 0;
    if (!isAdded || !place.block || !trunks?.entry.test(unit.command.line)) continue;
    const count = (counts.get(place.block) ?? place.block.matching(trunks.entry).length) + 1;
    counts.set(place.block, count);
    if (count === trunks.all.length) change.after = { ...after, fillsTrunk: true };
  }
}

/** Writes such a list into the reading again, so that our VLANs can leave it. */
export function spellOutFullTrunks({ top, ownership }: Context, keys: readonly string[]): void {
  const { trunks } = top.syntax;
  const isHidden = (key: string): boolean => {
    const { origin = 'borrowed', modes = [], command } = ownership.get(key) ?? {};
    if (origin === 'borrowed' || !command || !trunks?.entry.test(command.line)) return false;
    return !top.inside(...modes).shows(command.line);
  };
  if (!trunks || !keys.some(isHidden)) return;
  for (const key of ownership.inOrder()) {
    const unit = ownership.get(key);
    const place = unit?.fillsTrunk ? top.inside(...unit.modes) : undefined;
    if (unit && place && top.syntax.implies(place, unit.command.line))
      for (const line of trunks.all) place.block?.enter(line);
  }
}
