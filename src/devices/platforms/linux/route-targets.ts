/**
 * A target that is given replaces the one that FRR derives. So the operator's would cut a network
 * or a router off from the other leaves, though no line of ours is missing.
 */
import type { Command } from '../../commands/command.js';
import type { Unit } from '../../commands/units.js';
import type { Contradiction, OurLines, Place } from '../../compare/syntax.js';
import { EVPN, FRR } from './shell.js';

/** A symbol, because it is no part of the command and is not stored. */
const TARGET = Symbol('route target');
type Tunnel = Command & { readonly [TARGET]?: string | undefined };

/** A network with the derived target has no line in FRR, so the command for its tunnel tells it. */
export function withTarget(tunnel: Command, target: string | undefined): Tunnel {
  return { ...tunnel, [TARGET]: target };
}

/** Of a network's tunnel or a router's BGP instance that is not ours yet. */
export function targetContradictions(place: Place, unit: Unit, ours: OurLines): Contradiction[] {
  const command: Tunnel = unit.command;
  const { line, children, [TARGET]: target } = command;
  const [, asn, router] = /^router bgp (\S+) vrf vrf(\d+)$/.exec(line) ?? [];
  if (!(target ?? router) || place.blocksOf(line).some((each) => ours.has(each))) return [];
  if (router) {
    const derived = `${asn ?? ''}:${router}`;
    const given = children.find((each) => each.line === EVPN)?.children.map((each) => each.line);
    return othersIn(place.inside(line, EVPN), derived, ours, (way) => {
      const start = `route-target ${way} `;
      const values = given?.flatMap((each) =>
        each.startsWith(start) ? each.slice(start.length) : [],
      );
      return values?.length ? values : [derived];
    });
  }
  const vni = / type vxlan id (\d+) /.exec(line)?.[1] ?? '';
  const frr = place.inside(FRR);
  const process = frr.block?.valueOfLine(/^router bgp (\S+)$/) ?? '';
  const mode = frr.inside(`router bgp ${process}`, EVPN, `vni ${vni}`);
  return othersIn(mode, `${process}:${vni}`, ours, () => [target ?? '']);
}

function othersIn(
  mode: Place,
  derived: string,
  ours: OurLines,
  wanted: (way: string) => readonly string[],
): Contradiction[] {
  return [...(mode.block ?? [])].flatMap(([line, block]) => {
    const [, way, value] = /^route-target (import|export) (.+)/.exec(line) ?? [];
    if (!way || !value || ours.has(block)) return [];
    const values = wanted(way);
    if (values.includes(value === 'auto' ? derived : value)) return [];
    const reason = `is not intended: the other leaves ${way} ${values.join(' and ')}`;
    return { path: mode.pathOf(block.text), reason, isFinal: true };
  });
}
