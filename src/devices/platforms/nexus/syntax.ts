/** How NX-OS shows its configuration, and what its lines mean. */
import { routeTarget } from '../../../overlay/index.js';
import type { Command } from '../../commands/command.js';
import {
  type Block,
  bothWays,
  canonicalized,
  parseIndented,
} from '../../compare/running-config.js';
import type { Place, Syntax } from '../../compare/syntax.js';
import { attributedIn } from '../attributes.js';
import { numbersIn } from '../cisco-notation.js';
import { isDefault, MAY_BE_HIDDEN, withInherited } from './defaults.js';
import { LAYERS, PEER_LINK } from './fabric-commands.js';
import { ALLOWED, erasedBy, portChannels, trunks } from './interfaces.js';
import { segmentsIn } from './segments.js';
import { tagsIn } from './service-instances.js';
import { settingOf } from './settings.js';
import { canonical, inFull, LIST } from './spelling.js';
import { contradictionsOf } from './tagging.js';
import { adapted, isRelease9OrLater, takeoverOf, usersOf } from './takeover.js';

/** Read apart from the rest, where each domain would get every VNI. */
const MEMBERS = /^bridge-domain +([\d,-]+)\s+member vni +([\d,-]+)/gm;

export const syntax: Syntax = {
  layers: LAYERS,
  indent: '  ',
  canonical,
  list: LIST,
  settingOf,
  implies,
  derived,
  mayBeHidden: MAY_BE_HIDDEN,
  // The last is ours from before an upgrade to NX-OS 9, which still shows it.
  addedBySwitch: /^(no (ip|ipv6) redirects|advertise l2vpn evpn)$/,
  takeoverOf,
  contradictionsOf,
  usersOf,
  container: /^(evpn|router bgp \S+|interface port-channel\d+)$/,
  segmentsIn,
  tagsIn,
  adapted: (unit, config, origin) => inFull(adapted(unit, config, origin), config),
  trunks,
  portChannels,
  erasedBy,
  fragileDefaults: ['ip redirects', 'ipv6 redirects'],
  inBackground: /^no vrf context /,
  // Clients wait 15 to 20 s for a VRF. A channel may have changed earlier in the same push.
  retries: [
    [/Deletion of VRF .* in progress/i, 60],
    [/port not compatible/i, 1],
  ],
};

export function parseRunningConfig(text: string): Block {
  const plain = text
    .replace(/^banner \w+ (\S)[^]*?\1/gm, '')
    .replace(MEMBERS, 'bridge-domain $1')
    // Older releases print a neighbor's AS beside it.
    .replace(/^( +)(neighbor \S+) (remote-as [\d.]+) *$/gm, '$1$2\n$1  $3');
  const config = canonicalized(parseIndented(plain), syntax);
  unfoldMembers(config, text);
  for (const [line, block] of [...config]) {
    // A routed interface and the tunnel are shut by default, which is not shown.
    if (/^interface (Vlan|Bdi|nve)/.test(line) && !block.has('no shutdown'))
      block.enter('shutdown');
    if (block.has(PEER_LINK)) config.set(PEER_LINK, block);
  }
  return config;
}

/** A Nexus 7000 pairs a list of bridge domains with one of VNIs, and puts a group beside its VNI. */
function unfoldMembers(config: Block, text: string): void {
  for (const [, domains = '', list = ''] of text.matchAll(MEMBERS)) {
    const vnis = numbersIn(list);
    for (const [i, domain] of numbersIn(domains).entries()) {
      const block = config.enter(`bridge-domain ${domain}`);
      block.enter(`member vni ${vnis[i] ?? ''}`);
    }
  }
  const tunnel = config.get('interface nve1');
  for (const [line, below] of [...(tunnel ?? [])]) {
    const [, list, group] = /^member vni ([\d,-]+) (mcast-group \S+)$/.exec(line) ?? [];
    if (!tunnel || !list || !group) continue;
    tunnel.delete(line);
    for (const vni of numbersIn(list))
      canonicalized(below, syntax, tunnel.enter(`member vni ${vni}`)).enter(group);
  }
}

function implies(place: Place, line: string): boolean {
  const { block, root, modes } = place;
  if (!block) return modes[0] === PEER_LINK;
  if (line.startsWith('switchport trunk allowed vlan add ')) return allowsAlready(place, line);
  if (attributedIn(block, line)) return true;
  if (line.startsWith('route-target ')) return isAmong(place, line, [...block.keys()]);
  if (line === 'ipv6 forward') return block.has('ipv6 address use-link-local-only');
  if (line === 'install feature-set fabric') return root.has('feature-set fabric');
  if (place.rivalOf(line)) return false;
  if (modes[0] !== 'interface nve1') return isDefault(place, canonical(line)[0] ?? line);
  return ['', ' L2'].some((end) => root.get('interface nve1')?.has(`global ${line}${end}`));
}

/**
 * `add` changes nothing on a trunk without a list, and `remove` would leave it with one. A port has
 * the mode and the list of its profile unless it has its own.
 */
function allowsAlready(port: Place, line: string): boolean {
  const lineage = withInherited(port);
  const listing = lineage.find((each) => each.matching(ALLOWED).length > 0);
  if (listing) {
    const isOpen = listing.matching(ALLOWED).some(({ text }) => / (all|1-4094)$/.test(text));
    return isOpen || (listing !== port.block && canonical(line).every((each) => listing.has(each)));
  }
  const [mode] = lineage.flatMap((each) => each.matching(/^switchport mode /));
  return mode?.text === 'switchport mode trunk' || !!port.block?.has(PEER_LINK);
}

/** A VRF or an EVPN instance has the `auto` values of which it overrides none. */
function derived(mode: Place, wanted: readonly Command[]): Command[] {
  const { block, root, modes } = mode;
  if (!block || !/^(vrf context |evpn$)/.test(modes[0] ?? '') || !isRelease9OrLater(root))
    return [];
  const autos = ['', ' evpn'].flatMap((end) => bothWays(`route-target both auto${end}`));
  const isAuto = ({ line }: Command): boolean => isAmong(mode, line, autos);
  const isTarget = ({ line }: Command): boolean => line.startsWith('route-target ');
  const hasTargets = block.matching(/^route-target /).length > 0;
  return wanted.filter((command) => {
    const { line, children } = command;
    if (line === 'rd auto') return !mode.rivalOf(line);
    if (line === 'address-family ipv4 unicast') return !mode.shows(line) && children.every(isAuto);
    return isTarget(command) && !hasTargets && wanted.filter(isTarget).every(isAuto);
  });
}

/** Of route targets, where `auto` stands for the AS and the VNI. */
function isAmong(place: Place, line: string, targets: readonly string[]): boolean {
  const { root } = place;
  const [top = '', inner = ''] = place.modes;
  const vni = /^vni (\d+)/.exec(inner)?.[1] ?? root.get(top)?.valueOfLine(/^vni (\d+)/);
  const asn = Number(root.valueOfLine(/^router bgp (\d+)/));
  const derived = routeTarget({ asn, routeTargetAsn: undefined }, Number(vni));
  const meaning = (text: string): string => text.replace(' auto', ` ${derived}`);
  return canonical(line).every((each) => targets.map(meaning).includes(meaning(each)));
}
