/** The operator's configuration on IOS XR: what serves as it is, what is adopted, and what is in the way. */
import { contains, versionOf } from '../../../overlay/index.js';
import { isOfTemplate } from '../../commands/command.js';
import type { Unit } from '../../commands/units.js';
import type { Block } from '../../compare/running-config.js';
import {
  type Conflict,
  type Origin,
  type OurLines,
  pathThrough,
  type Place,
  type Takeover,
} from '../../compare/syntax.js';
import { withAttributes } from '../attributes.js';
import { otherProcess, unadvertisedVrf } from '../bgp-process.js';
import { overlapWith } from '../vrf-addresses.js';
import { withBgpGroups } from './defaults.js';
import { portInTheWay } from './sub-interfaces.js';

const EVPN = 'address-family l2vpn evpn';

/** A bridge domain is never adopted: ours have other names, in a group of their own. */
export function takeoverOf(place: Place, unit: Unit, lines: OurLines): Takeover {
  const obstacle = otherProcess(place, lines) ?? obstacleTo(place, unit, lines);
  if (obstacle) return obstacle;
  const { layer, command } = unit;
  const { line, children } = command;
  const { block } = place.inside(line);
  const family = children.find((each) => each.line === EVPN);
  if (family) {
    const neighbor = block ?? (layer === 'bgp' ? rangeWith(place.block, line.slice(9)) : undefined);
    const theirs = withBgpGroups(place.block, neighbor).flatMap((each) =>
      withBgpGroups(place.block, each.get(EVPN)),
    );
    const stitching = family.children.filter((each) => each.line.includes('stitching'));
    const isEnough = stitching.every((each) => theirs.some((lines) => lines.has(each.line)));
    if (theirs.length > 0 && isEnough) return 'use';
    if (block) return 'adopt';
    // A neighbor of ours would take the place of the session that the range has.
    if (neighbor && theirs.length > 0)
      return { path: place.pathOf(neighbor.text), reason: `would give way to "${line}"` };
  }
  if (layer === 'tunnel') return block?.matching(/^member vni /).length ? 'adopt' : undefined;
  const isOfRouter = [line, ...children.map((each) => each.line)].some((each) =>
    each.startsWith('vrf '),
  );
  return isOfRouter || layer === 'bridgePorts' || layer === 'sessions' ? 'adopt' : undefined;
}

function obstacleTo(place: Place, { layer, command }: Unit, lines: OurLines): Conflict | undefined {
  const { root } = place;
  const { line } = command;
  const domain = layer === 'members' && domainsIn(root).get(line);
  if (domain)
    return {
      path: domain,
      reason: `has "${line}", and a bridge domain is not adopted`,
      isFinal: true,
    };
  if (place.shows(line)) return undefined;
  if (layer === 'bgp') return unadvertisedVrf(place, command, root.get(line), lines);
  if (layer !== 'interfaces') return undefined;
  return overlapWith(command, root, lines) ?? portInTheWay(command, root, lines);
}

const domains = new WeakMap<Block, Map<string, string>>();

/** The paths of the operator's bridge domains, by their lines `member vni`. */
function domainsIn(config: Block): Map<string, string> {
  let byMember = domains.get(config);
  if (byMember) return byMember;
  domains.set(config, (byMember = new Map<string, string>()));
  for (const group of config.get('l2vpn')?.matching(/^bridge group (?!vtc$)/) ?? [])
    for (const domain of group.values())
      for (const { text } of domain.matching(/^member vni /))
        byMember.set(text, `l2vpn / ${pathThrough([group, domain])}`);
  return byMember;
}

export function adapted(unit: Unit, config: Block, origin: Origin | undefined): Unit {
  const { modes, command } = unit;
  if (origin === 'added' || isOfTemplate(unit)) return unit;
  const block = [...modes, command.line].reduce<Block | undefined>(
    (outer, line) => outer?.get(line),
    config,
  );
  return { ...unit, command: withAttributes(command, block) };
}

/** The dynamic neighbor with the longest prefix that has the address. */
function rangeWith(bgp: Block | undefined, address: string): Block | undefined {
  const lengthOf = ({ text }: Block): number => Number(text.split('/')[1]);
  return (bgp?.matching(/^neighbor [\da-f.:]+\/\d+$/) ?? [])
    .filter(({ text }) => {
      const prefix = text.slice(9);
      return versionOf(prefix) === versionOf(address) && contains(prefix, address);
    })
    .sort((a, b) => lengthOf(b) - lengthOf(a))[0];
}
