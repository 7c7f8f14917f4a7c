/** What the lines of a Linux switch mean: commands for the shell, and FRR's below `vtysh`. */
import { contains, versionOf } from '../../../overlay/index.js';
import type { Unit } from '../../commands/units.js';
import { type Block, bothWays, canonicalWords } from '../../compare/running-config.js';
import {
  type Contradiction,
  type Origin,
  type OurLines,
  type Place,
  type Segment,
  settingIn,
  type SettingTable,
  type Syntax,
  type Takeover,
} from '../../compare/syntax.js';
import { onAdoptedPorts, portContradictions } from './ports.js';
import { targetContradictions } from './route-targets.js';
import { bridgeOf, EVPN, FRR, LAYERS, tunnelOf, vrfOf } from './shell.js';
import { routeContradictions, withTag } from './static-routes.js';

const SHELL = /^(ip (-|link |netns |address add )|sysctl |echo )/;

const SHELL_SETTINGS: SettingTable = [
  [/^ip link add name \S+( netns \S+)?(?= )/, 'exclusive'],
  [/^ip( -n \S+)? link set dev \S+ master(?= )/, 'forwarding'],
  [/^echo 'table bridge \S+/, 'forwarding'],
  [/^ip( -n \S+)? link set dev \S+ alias(?= )/, 'label'],
  [/^ip( -n \S+)? link set dev \S+ (mtu|address)(?= )/, 'tuning'],
  [/^(ip(?: -n \S+)? link set dev \S+) (up|down)$/, 'tuning', '$1 state'],
  [/^(ip netns exec \S+ )?sysctl -qw \S+=/, 'tuning'],
];

const FRR_SETTINGS: SettingTable = [
  [/^description(?= )|^(no )?bgp log-neighbor-changes$/, 'label'],
  [
    /^neighbor \S+ (ebgp-multihop|maximum-prefix|timers(?= \d))|^maximum-paths( ibgp)?(?= \d+$)/,
    'tuning',
  ],
  [/^(neighbor \S+ route-map) \S+ (in|out)$/, 'forwarding', '$1 $2'],
  [/^(bgp router-id|neighbor \S+ (remote-as|update-source))(?= \S+$)/, 'forwarding'],
  [/^(redistribute connected|advertise ipv[46] unicast)(?= |$)/, 'exclusive'],
];

export const syntax: Syntax = {
  layers: LAYERS,
  indent: ' ',
  canonical(written) {
    if (SHELL.test(written)) return [written];
    // FRR 9.1 and later print no number for the greatest distance.
    const line = canonicalWords(written).replace(/ ebgp-multihop$/, '$& 255');
    return bothWays(line.replace(/^((?:ip|ipv6) route \S+) Null0\b/i, '$1 blackhole'));
  },
  settingOf: (line, isTop) => settingIn(isTop ? SHELL_SETTINGS : FRR_SETTINGS, line),
  // This profile makes the logging a default.
  implies: (place, line) =>
    line === 'bgp log-neighbor-changes' &&
    !!place.root.get(FRR)?.has('frr defaults datacenter') &&
    place.block?.has(`no ${line}`) === false,
  // The greatest number of paths is the default, and depends on the build.
  mayBeHidden: /^(no |maximum-paths (ibgp )?(64|128|256)$)/,
  // Below such a line a reading has what goes with the link. That is put back whole, and is no drift.
  program: /^ip (link|netns) add /,
  addedBySwitch: new RegExp(`${SHELL.source}|^# |^${FRR}$`),
  takeoverOf,
  contradictionsOf,
  withoutNegation: SHELL,
  segmentsIn,
  adapted,
};

function takeoverOf(place: Place, unit: Unit, ours: OurLines): Takeover {
  if (unit.modes.length === 0) return linkTakeover(place, adapted(unit, place.root), ours);
  const [, process = ''] = unit.modes;
  const address = /^neighbor (\S+)/.exec(unit.command.line)?.[1];
  if (address && !process.includes(' vrf ')) {
    const bgp = place.root.get(FRR)?.get(process);
    return bgp && hasOperatorsSession(bgp, address, ours) ? 'use' : undefined;
  }
  if (unit.layer === 'vrfs' && /^vni \d+$/.test(unit.command.line)) {
    const other = place.block?.matching(/^vni /).find((each) => !ours.has(each));
    return other && other.text !== unit.command.line ? other : 'adopt';
  }
  return ['bgp', 'vrfs', 'leaks', 'workloads'].includes(unit.layer) ? 'adopt' : undefined;
}

function contradictionsOf(place: Place, unit: Unit, ours: OurLines): Contradiction[] {
  if (unit.layer === 'ports') return portContradictions(place, unit, ours);
  if (unit.layer === 'vrfs') return routeContradictions(place, unit, ours);
  return ['tunnels', 'bgp'].includes(unit.layer) ? targetContradictions(place, unit, ours) : [];
}

/** By itself, or through a peer group that it is in or that listens for it. */
function hasOperatorsSession(bgp: Block, address: string, ours: OurLines): boolean {
  const groups = [...bgp.keys()].flatMap((line) => {
    const [, peer = '', group] =
      /^(?:neighbor|bgp listen range) (\S+) peer-group (\S+)$/.exec(line) ?? [];
    const isRange = peer.includes('/') && versionOf(peer) === versionOf(address);
    return group && (isRange ? contains(peer, address) : peer === address) ? group : [];
  });
  return [address, ...groups].some((name) => {
    const line = bgp.get(EVPN)?.get(`neighbor ${name} activate`);
    return line && !ours.has(line);
  });
}

/** A bridge is the same network if it has the tunnel of the VNI, and a VRF if FRR gives it the VNI. */
function linkTakeover(place: Place, { layer, command: { line } }: Unit, ours: OurLines): Takeover {
  const { root } = place;
  const theirs = (pattern: string): Block | undefined =>
    root.matching(new RegExp(pattern)).find((each) => !ours.has(each));
  const shown = root.get(line);
  const [, kind, vni] = /^ip (?:link add name|netns add) (br|vrf)(\d+)\b/.exec(line) ?? [];
  if (shown && vni) {
    const id = Number(vni);
    const isSame =
      kind === 'br'
        ? theirs(` dev ${tunnelOf(id)} master ${bridgeOf(id)}$`)
        : root
            .get(FRR)
            ?.get(`vrf ${vrfOf(id)}`)
            ?.has(`vni ${id}`);
    return isSame ? 'adopt' : shown;
  }
  if (shown) return layer === 'physicalPorts' ? undefined : 'adopt';
  const bridge = /(?:dev |conf\/)(br\d+)\b/.exec(line)?.[1];
  if (bridge && layer !== 'tunnels') {
    const family = / add \S+:/.test(line) ? '(?!fe80:)\\S+:' : '\\d+\\.';
    const address = theirs(` address add ${family}\\S+ dev ${bridge}\\b`);
    if (!address || !theirs(`^ip link add name ${bridge} `)) return undefined;
    // The bridge is a gateway already.
    if (line.includes('sysctl ')) return layer === 'bridges' ? 'use' : undefined;
    return line.includes(' address add ')
      ? address
      : layer === 'gateways'
        ? place.rivalOf(line)
        : undefined;
  }
  const port = /conf\/([^/]+)\//.exec(line)?.[1];
  const isBridged = port && [...root.keys()].some((each) => each.includes(` dev ${port} master `));
  return layer === 'ports' && isBridged ? 'use' : undefined;
}

function segmentsIn(config: Block): Segment[] {
  const tunnels = new Map<number, Segment>();
  for (const line of config.keys()) {
    const [, name, vni] = /^ip link add name (\S+) .*type vxlan id (\d+)/.exec(line) ?? [];
    if (vni && (name === tunnelOf(Number(vni)) || !tunnels.has(Number(vni))))
      tunnels.set(Number(vni), { line, vni: Number(vni) });
  }
  const tags = [...config.keys()].flatMap((line) => {
    const tag = /^ip link add name .* type vlan id (\d+)$/.exec(line)?.[1];
    return tag ? { line, vlan: Number(tag) } : [];
  });
  return [...tunnels.values(), ...tags];
}

function adapted(unit: Unit, config: Block, origin?: Origin): Unit {
  const { layer, modes, command } = unit;
  if (layer === 'vrfs' && origin !== 'added') return withTag(unit, config);
  if (layer === 'filters') return onAdoptedPorts(unit, config);
  // We bridge an untagged port through a link on top of it. An operator bridges the port itself.
  const [, port, id] =
    /link (\S+) type macvlan .* (\d+)$/.exec(`${command.line} ${command.basis ?? ''}`) ?? [];
  if (layer === 'ports' && port) {
    const namespace = / (?:-n|netns) (\S+)/.exec(command.line)?.[1];
    const start = `ip${namespace ? ` -n ${namespace}` : ''} link set dev ${port}`;
    const line = `${start} master br${id ?? ''}`;
    if (config.has(line))
      return { ...unit, command: { ...command, line, undo: `${start} nomaster` } };
  }
  // A router id that is given later changes every route distinguisher.
  const instance = layer === 'bgp' && modes.length === 1 && config.get(FRR)?.get(command.line);
  if (!instance || instance.size === 0 || instance.matching(/^bgp router-id /).length > 0)
    return unit;
  const children = command.children.filter(({ line }) => !line.startsWith('bgp router-id '));
  return { ...unit, command: { ...command, children } };
}
