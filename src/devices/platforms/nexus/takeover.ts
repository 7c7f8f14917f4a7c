/** The operator's configuration on NX-OS: what serves as it is, what is adopted, and what needs ours. */
import { contains, versionOf } from '../../../overlay/index.js';
import { type Command, isOfTemplate, negationOf, ours } from '../../commands/command.js';
import type { Unit } from '../../commands/units.js';
import type { Block } from '../../compare/running-config.js';
import type { Conflict, Origin, OurLines, Place, Takeover } from '../../compare/syntax.js';
import { withAttributes } from '../attributes.js';
import { otherProcess, unadvertisedVrf } from '../bgp-process.js';
import { overlapWith } from '../vrf-addresses.js';
import { ALL_SUBNETS } from './fabric-commands.js';
import { withTags } from './gateways.js';
import { trunks } from './interfaces.js';
import { instanceInTheWay } from './service-instances.js';
import { accessLineOf, TAGGING, taggingsOf } from './tagging.js';

const EVPN = 'address-family l2vpn evpn';

/** The layers of networks and routers. What joins a port to a VLAN of ours must leave with it. */
const ADOPTED = [
  'bridges',
  'vrfs',
  'interfaces',
  'members',
  'evpn',
  'bgp',
  'sessions',
  'vlanFilters',
  'ports',
];

/** What a line is for, as patterns of a top-level line and of one in its block. */
const USERS: readonly (readonly [RegExp, ...(readonly [RegExp, RegExp?])[]])[] = [
  [
    /^feature interface-vlan$/,
    [/^interface (Vlan(?!1$)|Bdi)/],
    [/^interface Vlan1$/, /^(?!shutdown)/],
  ],
  [/^feature bgp$/, [/^router bgp /], [/^interface nve/]],
  [
    /^(feature (nv overlay|vn-segment-vlan-based|vni)|nv overlay evpn)$/,
    [/^(interface nve|evpn$|vni )/],
    [/^vlan /, /^vn-segment /],
    [/^router bgp /, /^(neighbor|template|address-family l2vpn) /],
  ],
  [/^feature lacp$/, [/^interface /, /^(channel-group \d+ mode|lacp) /]],
  [/^fabric forwarding anycast-gateway-mac /, [/^interface /, /^fabric forwarding mode /]],
];

export function takeoverOf(place: Place, unit: Unit, lines: OurLines): Takeover {
  const { layer, command } = unit;
  const { line, children } = command;
  const { block } = place.inside(line);
  const process = otherProcess(place, lines);
  if (process) return process;
  if (layer === 'bgp' && line.startsWith('neighbor ') && hasEvpnSession(place, line.slice(9)))
    return 'use';
  const obstacle = block ? undefined : obstacleTo(place, unit, lines);
  if (obstacle) return obstacle;
  if (layer === 'tunnel') return block?.matching(/^member vni /).length ? 'adopt' : undefined;
  // Without a VNI, only its name would say that it is the same VRF.
  if (layer === 'vrfs' && !children.some((each) => each.line.startsWith('vni '))) return block;
  const retagged = layer === 'ports' && carriedTagged(place, command, lines);
  if (retagged) return retagged;
  if (block && isInBlanketRange(place, line, lines)) return 'use';
  return ADOPTED.includes(layer) ? 'adopt' : undefined;
}

/** For a block that the switch lacks. */
function obstacleTo(place: Place, unit: Unit, lines: OurLines): Conflict | undefined {
  const { layer, command } = unit;
  const { root } = place;
  if (layer === 'bgp') {
    const vrf = root.get(command.line.replace(/^vrf /, 'vrf context '));
    return unadvertisedVrf(place, command, vrf, lines);
  }
  if (layer === 'ports') return instanceInTheWay(place, command);
  const extended = extendedBy(place, unit, lines);
  return extended ?? (layer === 'interfaces' ? overlapWith(command, root, lines) : undefined);
}

/**
 * On a switch whose tunnel carries VNIs of the operator's: one of their VLANs or VRFs that the
 * fabric does not reach, for lack of this block.
 */
function extendedBy(place: Place, { layer, command }: Unit, lines: OurLines): Conflict | undefined {
  const { root } = place;
  const { line, basis, children } = command;
  const isTransit = layer === 'interfaces' && children.some((each) => each.line === 'ip forward');
  const isInstance = layer === 'evpn' && !isRelease9OrLater(root);
  if (layer !== 'members' && !isTransit && !isInstance) return undefined;
  const vni = /vni (\d+)/.exec(line)?.[1] ?? String(basis).split(' ', 1)[0] ?? '';
  const theirs = holdersIn(root).get(vni);
  if (!theirs || lines.has(theirs)) return undefined;
  const members = root.get('interface nve1')?.matching(/^member vni /) ?? [];
  if (members.every((each) => lines.has(each))) return undefined;
  return {
    path: theirs.text,
    reason: `would be extended over the fabric, by "${place.pathOf(line)}"`,
  };
}

const holders = new WeakMap<Block, Map<string, Block>>();

/** The VLAN or the bridge domain of each VNI, unless it has our name, as after a restore. */
function holdersIn(root: Block): Map<string, Block> {
  let byVni = holders.get(root);
  if (byVni) return byVni;
  holders.set(root, (byVni = new Map<string, Block>()));
  for (const block of root.matching(/^(vlan|bridge-domain) \d+$/)) {
    const vni = block.valueOfLine(/^(?:vn-segment|member vni) (\d+)/);
    if (vni && block.valueOfLine(/^name .*-(\d+)$/) !== vni) byVni.set(vni, block);
  }
  return byVni;
}

/** A trunk that carries the VLAN already, with its own number as the tag. */
function carriedTagged(port: Place, { line }: Command, lines: OurLines): Conflict | undefined {
  const vlan = TAGGING.exec(line)?.[2];
  const bridge = vlan && port.root.get(`vlan ${vlan}`);
  if (!bridge || taggingsOf(port.block, vlan).some((each) => each.vlan === vlan)) return undefined;
  const allowed = `switchport trunk allowed vlan add ${vlan}`;
  const entry = port.block?.get(allowed);
  const isCarried = lines.has(bridge)
    ? entry &&
      !lines.has(entry) &&
      !lines.isBorrowed(entry) &&
      !isInBlanketRange(port, allowed, lines)
    : (entry ?? port.syntax.implies(port, allowed));
  const reason = `carries VLAN ${vlan} tagged, which "${line}" would end`;
  return isCarried ? { path: port.modes.join(' / '), reason } : undefined;
}

/** By itself, through a prefix, or through a peer template. */
function hasEvpnSession({ block: bgp }: Place, address: string): boolean {
  return (bgp?.matching(/^neighbor /) ?? []).some((neighbor) => {
    const [, peer = ''] = neighbor.text.split(' ');
    const isFor = peer.includes('/')
      ? versionOf(peer) === versionOf(address) && contains(peer, address)
      : peer === address;
    const template = bgp?.get(
      `template peer ${neighbor.valueOfLine(/^inherit peer (\S+)$/) ?? ''}`,
    );
    return isFor && (neighbor.has(EVPN) || template?.has(EVPN));
  });
}

/**
 * A range that has numbers which the switch does not use is the operator's provision for any VLAN.
 * It stays so when our VLANs have come to fill it.
 */
function isInBlanketRange({ block: port, root }: Place, line: string, lines: OurLines): boolean {
  const [, start, number] = /^(.* add) (\d+)$/.exec(line) ?? [];
  if (!start) return false;
  const entryOf = (vlan: number): Block | undefined => port?.get(`${start} ${vlan}`);
  const isRange = [1, -1].some((step) => entryOf(Number(number) + step));
  return [1, -1].some((step) => {
    for (let vlan = Number(number), entry; (entry = entryOf(vlan)); vlan += step) {
      if (!root.has(`vlan ${vlan}`) && !root.has(`bridge-domain ${vlan}`)) return true;
      if (isRange && lines.isBorrowed(entry)) return true;
    }
    return false;
  });
}

export function usersOf(place: Place, line: string): Block[][] | undefined {
  const { root, modes } = place;
  if (modes.length > 0) return undefined;
  const paths = (top: RegExp, inner?: RegExp): Block[][] =>
    root
      .matching(top)
      .flatMap((block) => (inner ? block.matching(inner).map((each) => [block, each]) : [[block]]));
  const [, ...users] = USERS.find(([pattern]) => pattern.test(line)) ?? [];
  if (users.length > 0) return users.flatMap(([top, inner]) => paths(top, inner));
  if (line === 'feature bfd') return mentions(root, /^(ip \w+ )?bfd\b/);
  if (line.startsWith(`route-map ${ALL_SUBNETS} `))
    return mentions(root, new RegExp(`.map ${ALL_SUBNETS}( in| out)?$`));
  if (line.startsWith('vrf context '))
    return paths(/^interface /, /^vrf member /).filter(
      ([, member]) => member?.text.slice(11) === line.slice(12),
    );
  const inside = [...(place.inside(line).block?.values() ?? [])].map((each) => [each]);
  if (/^(evpn$|router bgp )/.test(line)) return inside;
  const channel = /^interface port-channel(\d+)$/.exec(line)?.[1];
  if (channel === undefined) return undefined;
  return [...paths(/^interface /, new RegExp(`^channel-group ${channel}\\b`)), ...inside];
}

function mentions(block: Block, pattern: RegExp): Block[][] {
  return [...block].flatMap(([line, each]) =>
    pattern.test(line) ? [[each]] : mentions(each, pattern).map((path) => [each, ...path]),
  );
}

export function adapted(unit: Unit, config: Block, origin: Origin | undefined): Unit {
  const { layer, modes, command } = unit;
  if (isOfTemplate(unit) && command.undo === negationOf(command.line))
    return {
      ...unit,
      command: { ...command, undo: trunks.removalOf(command.line) ?? command.undo },
    };
  if (layer === 'interfaces') return { ...unit, command: withTags(command, config, origin) };
  if (layer === 'vrfs' && origin !== 'added')
    return { ...unit, command: withAttributes(command, config.get(command.line)) };
  // An access port carries its VLAN untagged, which is all that we would make of a trunk.
  const vlan = /(?:native vlan (\d+) .*|add (\d+) \d+ untagged)$/.exec(
    `${command.line} ${command.basis ?? ''}`,
  );
  const line = vlan && `switchport access vlan ${vlan[1] ?? vlan[2] ?? ''}`;
  if (layer === 'ports' && line && accessLineOf(config.get(modes[0] ?? ''))?.text === line)
    return { ...unit, command: { ...command, line, undo: 'no switchport access vlan' } };
  if (layer !== 'bgp' || !command.line.startsWith('vrf ')) return unit;
  if (isRelease9OrLater(config)) return unit;
  const advertising = (each: Command): Command =>
    each.line.startsWith('address-family ')
      ? { ...each, children: [ours('advertise l2vpn evpn'), ...each.children] }
      : each;
  return { ...unit, command: { ...command, children: command.children.map(advertising) } };
}

/** From release 9 on, a VRF's routes enter EVPN, and its `auto` values hold, without being asked for. */
export function isRelease9OrLater(config: Block): boolean {
  return Number(config.valueOfLine(/^version (\d+)/)) >= 9;
}
