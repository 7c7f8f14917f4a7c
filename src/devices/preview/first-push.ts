/** What a switch gets when it is unlocked. */
import type { Branch, Work } from '../../tree/index.js';
import type { Overlay, OverlayState } from '../../overlay/index.js';
import { type Command, formatSteps, stepsBetween } from '../commands/command.js';
import { formatEdit, intendedConfig, type Platform } from '../commands/render.js';
import { isModeKey, layered, type Unit, type Units, unitsOf } from '../commands/units.js';
import type { Ownership } from '../compare/ownership.js';
import type { Syntax } from '../compare/syntax.js';
import { accessTo, deviceIn, driverOf } from '../switch/access.js';
import { findingOf } from '../switch/findings.js';
import type { Readings } from '../switch/readings.js';
import { withoutSecrets } from '../transport/errors.js';

const NOT_READ =
  '! The switch has not been read, so this is the whole intended configuration, after any removals of what the controller put there. Make it read-only first to see the real difference.';

/** Empty only if nothing can be sent. A line that starts with `!` is a remark. */
export function* firstPush(
  { platforms }: Overlay<Platform>,
  root: Branch,
  state: OverlayState,
  name: string,
  readings: Readings | undefined,
): Work<string> {
  const device = deviceIn(root, name);
  const access = device && driverOf(device) && accessTo(root, name, undefined);
  const wanted = yield* unitsOf(platforms, state.planOf(name));
  const comparison =
    access && readings && (yield* readings.compare(name, access, { wanted, stale: 'all' }));
  if (comparison) {
    const { diff, remark } = findingOf(comparison, access.driver.syntax.indent);
    const consequence = comparison.conflicts.length > 0 ? ' Until then, none of this is sent.' : '';
    return `${remark ? `! The switch ${remark}.${consequence}\n` : ''}${diff}`;
  }
  const whole = yield* intendedConfig(platforms, state, name);
  const ownership = readings?.ownershipOf(name);
  if (!whole && !ownership?.inOrder().length) return '';
  const removed =
    access && ownership ? yield* removals(access.driver.syntax, ownership, wanted) : '';
  return `${NOT_READ}\n${removed}${whole ? formatEdit(whole) : ''}`;
}

/** For the lines of ours that are no longer wanted, if the switch still has them all. */
function* removals(syntax: Syntax, ownership: Ownership, wanted: Units): Work<string> {
  const [owned, kept]: [Unit[], Unit[]] = [[], []];
  for (const key of ownership.inOrder()) {
    const unit = ownership.get(key);
    // Only a reading tells whether a mode can go, and which port is the peer link.
    if (!unit || isModeKey(key) || unit.origin === 'borrowed' || unit.layer === 'peerLink')
      continue;
    // An adoption that was never confirmed is put back, not removed.
    const snapshot = ownership.snapshotOf(key);
    if (unit.origin === 'adopted' && snapshot && !snapshot.owned) continue;
    const next = wanted.get(key)?.command;
    owned.push(unit);
    if (next && next.basis === unit.command.basis)
      kept.push({ ...unit, command: remainderOf(syntax, unit.command, next) });
    yield;
  }
  const steps = yield* stepsBetween(layered(syntax.layers, owned), layered(syntax.layers, kept));
  return withoutSecrets(formatSteps(steps, syntax.indent));
}

/** A command with those lines below it that `next` has too, in any spelling, or overwrites. */
function remainderOf(syntax: Syntax, command: Command, next: Command): Command {
  const byMeaning = new Map(
    next.children.flatMap((child) => syntax.canonical(child.line).map((each) => [each, child])),
  );
  const children = command.children.flatMap((child) => {
    const { line, slot, basis } = child;
    if (slot !== undefined && next.children.some((each) => each.slot === slot)) return child;
    const same = byMeaning.get(syntax.canonical(line)[0] ?? line);
    return same && same.basis === basis ? remainderOf(syntax, child, same) : [];
  });
  return { ...command, children };
}
