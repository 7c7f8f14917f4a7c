/** FRR has one static route for a prefix and a next hop, so ours would replace the operator's. */
import { ours } from '../../commands/command.js';
import type { Unit } from '../../commands/units.js';
import type { Block } from '../../compare/running-config.js';
import type { Contradiction, OurLines, Place } from '../../compare/syntax.js';
import { attributedIn } from '../attributes.js';
import { FRR } from './shell.js';

const ROUTE = /^(?:ip|ipv6) route \S+ \S+/;

/** The operator's route maps may match on the tag, so a route that is adopted keeps it. */
export function withTag(unit: Unit, config: Block): Unit {
  const { modes, command } = unit;
  const vrf = ROUTE.test(command.line) && config.get(FRR)?.get(modes[1] ?? '');
  const line = vrf && attributedIn(vrf, command.line);
  return line ? { ...unit, command: { ...command, line } } : unit;
}

/** The same route with what forwards otherwise: another distance, labels, a color or BFD. */
export function routeContradictions(
  vrf: Place,
  { command }: Unit,
  lines: OurLines,
): Contradiction[] {
  const route = ROUTE.exec(command.line)?.[0];
  if (!route || vrf.shows(command.line)) return [];
  const isSame = (line: string): boolean =>
    line.startsWith(route) && /^($| (\d+|tag|label|color|bfd)( |$))/.test(line.slice(route.length));
  return [...(vrf.block ?? [])]
    .filter(([line, block]) => isSame(line) && !line.includes(' nexthop-vrf ') && !lines.has(block))
    .map(([, { text }]) => ({
      path: vrf.pathOf(text),
      reason: `would become "${command.line}"`,
      overwritten: { command: ours(text), returns: true },
    }));
}
